import type { Reply } from '../../resp/reply.ts';

/** A reply as a tree. A string is a status, a number an integer, and an object a map. A function writes its own reply. */
export type Report =
  string | number | readonly Report[] | { readonly [name: string]: Report } | ((reply: Reply) => void);

export const double =
  (value: number): Report =>
  (reply) =>
    reply.double(value);

export const bulk =
  (text: string): Report =>
  (reply) =>
    reply.bulk(text);

export function writeReport(reply: Reply, report: Report): void {
  if (typeof report === 'function') report(reply);
  else if (typeof report === 'number') reply.integer(report);
  // A status cannot hold a line break.
  else if (typeof report === 'string') /[\r\n]/.test(report) ? reply.bulk(report) : reply.status(report);
  else if (Array.isArray(report)) {
    reply.array(report.length);
    for (const item of report) writeReport(reply, item);
  } else {
    const entries = Object.entries(report);
    reply.map(entries.length);
    for (const item of entries.flat()) writeReport(reply, item);
  }
}
