import { type Bytes, show } from './bytes.ts';

const LOCALE = 'en-US';
const UNIT_MS = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000, ms: 1 };
const SIZE_UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
const whole = new Intl.NumberFormat(LOCALE);
const short = new Intl.NumberFormat(LOCALE, { notation: 'compact', maximumSignificantDigits: 3 });

export const formatCount = (count: number | bigint): string => whole.format(count);
export const formatShort = (value: number): string => short.format(value);
export const countOf = (count: number, one: string, many = `${one}s`): string =>
  `${formatCount(count)} ${count === 1 ? one : many}`;

export function formatSize(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), SIZE_UNITS.length - 1);
  const value = bytes / 1024 ** power;
  return `${Number(value.toFixed(value < 100 ? 1 : 0))} ${SIZE_UNITS[power]}`;
}

/** In its two largest units, such as `1h 5m`. */
export function formatDuration(milliseconds: number): string {
  if (milliseconds < 1000) return `${milliseconds}ms`;
  const { d, h, m, s } = UNIT_MS;
  const counts = [milliseconds / d, (milliseconds % d) / h, (milliseconds % h) / m, (milliseconds % m) / s];
  const parts = counts.map((count, i) => (count < 1 ? '' : Math.floor(count) + 'dhms'[i]));
  const first = parts.findIndex(Boolean);
  return `${parts[first]} ${parts[first + 1] ?? ''}`.trim();
}

/** Reads `90`, which is seconds, or `1.5h`, or `1d 12h`, as a positive number of milliseconds. */
export function parseDuration(text: string): number {
  const part = /(\d+(?:\.\d+)?)\s*(ms|[smhd]|$)\s*/gy;
  const input = text.trim().toLowerCase();
  let milliseconds = 0;
  for (const [, count, unit] of input.matchAll(part)) {
    milliseconds += Math.round(Number(count) * UNIT_MS[(unit || 's') as keyof typeof UNIT_MS]);
  }
  if (input.replace(part, '') === '' && milliseconds > 0 && Number.isSafeInteger(milliseconds)) return milliseconds;
  throw new Error(`“${text}” is not a duration. Write it like 90s, 15m, 2h or 1d 12h.`);
}

/** As `2026-03-01 14:05:09.250` in the browser's time zone. A time that no calendar has stays a number. */
export function formatTime(unixMs: number): string {
  const local = new Date(unixMs - new Date(unixMs).getTimezoneOffset() * 60_000);
  return local.getUTCFullYear() <= 9999 ? local.toISOString().slice(0, -1).replace('T', ' ') : String(unixMs);
}

/** A field of an INFO-like reply, such as `last-delivered-id` or `chunkSize`, as a label. */
export function formatLabel(name: Bytes): string {
  const words = show(name)
    .replace(/[-_]|(?<=[a-z])(?=[A-Z])/g, ' ')
    .toLowerCase();
  return words.charAt(0).toUpperCase() + words.slice(1);
}
