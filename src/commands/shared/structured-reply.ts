import type { Reply } from '../../resp/reply.ts';

/** Writes a value that has no plain form, such as a double or a set. */
export type Writer = (reply: Reply) => void;

/** A string is bulk, a number an integer, and an object a map without its undefined fields. */
export type Structure =
  string | number | Writer | readonly Structure[] | { readonly [name: string]: Structure | undefined };

/** For long, nested replies whose speed does not matter. */
export function replyWith(reply: Reply, value: Structure): void {
  if (typeof value === 'string') reply.bulk(value);
  else if (typeof value === 'number') reply.integer(value);
  else if (typeof value === 'function') value(reply);
  else if (Array.isArray(value)) {
    reply.array(value.length);
    for (const item of value) replyWith(reply, item);
  } else asMap(Object.entries(value).filter(([, item]) => item !== undefined) as [string, Structure][])(reply);
}

export const asMap =
  (entries: readonly (readonly [Structure, Structure])[]): Writer =>
  (reply) => {
    reply.map(entries.length);
    for (const entry of entries) for (const item of entry) replyWith(reply, item);
  };

export const asSet =
  (items: readonly Structure[]): Writer =>
  (reply) => {
    reply.set(items.length);
    for (const item of items) replyWith(reply, item);
  };

/** A set of statuses, as flags are listed. */
export const asFlags = (names: readonly string[]): Writer => asSet(names.map((name) => (reply) => reply.status(name)));

export const asDouble =
  (value: number): Writer =>
  (reply) =>
    reply.double(value);
