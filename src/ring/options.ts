import { ConfigurationError } from '../base/errors.ts';
import { checkOptions, integerUpTo, oneOf, type Rules } from '../base/options.ts';
import type { Cache } from '../cache/cache.ts';
import { PLACEMENTS, type PlacementName } from './placement.ts';

export const MAX_NODES = 1000;

/** A `redis://` or `rediss://` URL, or a cache in this process, in which the ring keeps encoded values. */
export type NodeTarget = string | Cache<Buffer> | Cache<unknown>;

/**
 * A node's name decides which keys it gets. By default it is the URL's `host:port`, with `/db` unless that is 0, or
 * `cache-1`, `cache-2` … Give one so that a node keeps its keys when its address changes.
 */
export type RingNode = NodeTarget | { readonly name: string; readonly target: NodeTarget };

export interface Codec<Value> {
  encode(value: Value): string | Uint8Array;
  decode(bytes: Buffer): Value;
}

export interface RingOptions<Value> {
  nodes: readonly RingNode[];
  /** How many nodes hold each key. 1 by default. */
  replicationFactor?: number;
  /** How many nodes must take a write for it to succeed. 1 by default. */
  minWrites?: number;
  /** `consistent` by default. `crc32` is CRC32 of the key modulo the number of nodes, in the order given. */
  placement?: PlacementName;
  /** JSON by default. */
  codec?: Codec<Value>;
  /** Stands before every key on a Redis node. The ring may move and delete any string key that starts with it. */
  prefix?: string;
  /** How long a node may stay silent while requests wait for it. 1000 by default. */
  timeoutMs?: number;
  /** How often each node is pinged. 1000 by default. */
  heartbeatMs?: number;
}

const RULES: Rules<RingOptions<unknown>> = {
  nodes: {
    required: true,
    expected: `an array of 1 to ${MAX_NODES} nodes`,
    holds: (nodes) => Array.isArray(nodes) && nodes.length >= 1 && nodes.length <= MAX_NODES,
    secret: true,
  },
  replicationFactor: integerUpTo(MAX_NODES),
  minWrites: integerUpTo(MAX_NODES),
  placement: oneOf(PLACEMENTS),
  codec: {
    expected: 'an object with the functions encode and decode',
    holds: (codec) => ['encode', 'decode'].every((name) => typeof Object(codec)[name] === 'function'),
  },
  prefix: { expected: 'a string', holds: (prefix) => typeof prefix === 'string' },
  timeoutMs: integerUpTo(2 ** 31 - 1),
  heartbeatMs: integerUpTo(2 ** 31 - 1),
};

function jsonCodec<Value>(): Codec<Value> {
  return {
    encode(value) {
      const json: string | undefined = JSON.stringify(value);
      if (json === undefined)
        throw new ConfigurationError(`a value of type ${typeof value} has no JSON form: give a codec`);
      return json;
    },
    decode: (bytes) => JSON.parse(bytes.toString()),
  };
}

export function completeOptions<Value>(options: RingOptions<Value>): Required<RingOptions<Value>> {
  checkOptions(options, RULES);
  const { nodes, replicationFactor = 1, minWrites = 1, placement = 'consistent', codec = jsonCodec() } = options;
  const { prefix = '', timeoutMs = 1000, heartbeatMs = 1000 } = options;
  if (replicationFactor > nodes.length) {
    throw new ConfigurationError(`replicationFactor is ${replicationFactor}, but there are only ${nodes.length} nodes`);
  }
  if (minWrites > replicationFactor) {
    throw new ConfigurationError(`minWrites is ${minWrites}, but replicationFactor is only ${replicationFactor}`);
  }
  return { nodes, replicationFactor, minWrites, placement, codec, prefix, timeoutMs, heartbeatMs };
}
