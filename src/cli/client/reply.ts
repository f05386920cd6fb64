// In the client, commands and replies are latin1 strings, one character a byte, so binary data passes unchanged.

type ScalarType = 'status' | 'error' | 'integer' | 'double' | 'big-number' | 'boolean' | 'null' | 'bulk' | 'verbatim';
export type AggregateType = 'array' | 'set' | 'map' | 'push';

export interface Reply {
  readonly type: ScalarType | AggregateType;
  /** A scalar as the server wrote it. */
  readonly text: string;
  /** The items of an aggregate. Those of a map are keys and values in turn. */
  readonly items: readonly Reply[];
}

export type Words = readonly string[];

const NO_ITEMS: readonly Reply[] = [];

export const scalar = (type: Reply['type'], text = ''): Reply => ({ type, text, items: NO_ITEMS });

export const isAggregate = (reply: Reply): reply is Reply & { type: AggregateType } =>
  reply.type === 'array' || reply.type === 'set' || reply.type === 'map' || reply.type === 'push';

/** The keys and values of a map, which RESP2 sends as an array. */
export const pairsOf = ({ items }: Reply): [Reply, Reply][] =>
  Array.from({ length: items.length >> 1 }, (_, index) => [items[2 * index], items[2 * index + 1]]);

export const bytesOf = (text: string): string => Buffer.from(text).toString('latin1');
export const textOf = (bytes: string): string => Buffer.from(bytes, 'latin1').toString();
