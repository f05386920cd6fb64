import type { Reply } from '../../resp/reply.ts';
import type { Sample } from '../../types/time-series/chunk.ts';
import type { Rows } from '../../types/time-series/rows.ts';

/** The shortest digits: plain for 0, from 1 to below 1e16, and for an integer that needs all its 17 digits. */
function formatValue(value: number): string {
  const size = Math.abs(value);
  if (Object.is(value, -0)) return '-0';
  if (size === 0 || (size >= 1 && size < 1e16) || !Number.isFinite(value)) return String(value);
  const [digits, exponent] = value.toExponential().split('e');
  if (exponent === '+16' && /\.\d{16}$/.test(digits)) return digits.replace('.', '');
  return `${digits}E${Number(exponent)}`;
}

function replyValue(reply: Reply, value: number): void {
  if (reply.protocol === 2) reply.status(formatValue(value));
  else reply.double(value);
}

export function replySample(reply: Reply, sample: Sample | undefined): void {
  reply.array(sample ? 2 : 0);
  if (!sample) return;
  reply.integer(sample.time);
  replyValue(reply, sample.value);
}

export function replyRows(reply: Reply, rows: Rows): void {
  reply.array(rows.length);
  for (let row = 0; row < rows.length; row++) {
    reply.array(1 + rows.width);
    reply.integer(rows.timeAt(row));
    for (let column = 0; column < rows.width; column++) replyValue(reply, rows.valueAt(row, column));
  }
}

export type ShownLabel = readonly [name: string, value: string | undefined];

export function replyLabels(reply: Reply, labels: readonly ShownLabel[]): void {
  reply.nestedMap(labels.length);
  for (const [name, value] of labels) {
    reply.nestedMapEntry();
    reply.bulk(name);
    reply.bulkOrNull(value);
  }
}

/** Opens an item of a `nestedMap` whose value has several parts. RESP2 puts the name and the parts in one array. */
export function openNamed(reply: Reply, name: string, parts: number): void {
  if (reply.protocol === 2) reply.array(1 + parts);
  reply.bulk(name);
  if (reply.protocol === 3) reply.array(parts);
}
