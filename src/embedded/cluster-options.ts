import { types } from 'node:util';
import { ConfigurationError } from '../base/errors.ts';
import { checkOption, type Rule } from '../base/options.ts';
import { SLOT_COUNT, slotsIn } from '../cluster/slots.ts';
import type { ParameterName, Setting } from '../engine/config/config.ts';
import type { SlotRange, Slots } from './cluster-types.ts';

export const MOST_NODES = 100;
export const HIGHEST_PORT = 65535;

/** They differ from node to node, or no node can have them. */
export const NODE_OWN: readonly ParameterName[] = [
  ...(['tls-port', 'line-port', 'sized-port', 'unixsocket', 'protocol', 'replicaof', 'databases'] as const),
  ...(['dbfilename', 'appenddirname', 'cluster-enabled', 'http-port'] as const),
];

export const between = (min: number, max: number): Rule => ({
  expected: `an integer from ${min} to ${max}`,
  holds: (value) => typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max,
});

export const A_BOOLEAN: Rule = { expected: 'a boolean', holds: (value) => typeof value === 'boolean' };

const A_KEY: Rule = {
  expected: 'a string or a Uint8Array',
  holds: (value) => typeof value === 'string' || types.isUint8Array(value),
};

export interface Layout {
  readonly shards: number;
  readonly replicas: number;
  /** 0 picks free ports. */
  readonly port: number;
}

export function checkLayout({ shards, replicas, port }: Layout): void {
  checkOption('shards', shards, between(1, MOST_NODES));
  checkOption('replicas', replicas, between(0, MOST_NODES - 1));
  const count = shards * (replicas + 1);
  checkNodeCount(count);
  checkOption('port', port, between(0, HIGHEST_PORT - count + 1));
}

export function checkNodeCount(count: number): void {
  if (count > MOST_NODES) throw new ConfigurationError(`a cluster has at most ${MOST_NODES} nodes, not ${count}`);
}

/** What every node is started with: the given settings, over the defaults of a cluster. */
export function commonSettings(given: readonly Setting[]): Setting[] {
  const own = given.find(([name]) => NODE_OWN.includes(name));
  if (own) throw new ConfigurationError(`${own[0]} cannot be set for the nodes of a cluster`);
  const passwords = given.filter(([name]) => name === 'requirepass').map(([, text]): Setting => ['masterauth', text]);
  return [['databases', '1'], ['repl-diskless-sync-delay', '0'], ...passwords, ...given];
}

export function keyBytesOf(key: string | Uint8Array): Buffer {
  checkOption('key', key, A_KEY);
  return Buffer.from(key);
}

function rangeOf(item: number | SlotRange): SlotRange {
  const range = typeof item === 'object' && item !== null ? item : { first: item, last: item };
  checkOption('a slot', range.first, between(0, SLOT_COUNT - 1));
  checkOption('the last slot of a range', range.last, between(range.first, SLOT_COUNT - 1));
  return range;
}

export function slotNumbersOf(slots: Slots): number[] {
  const numbers = new Set<number>();
  for (const item of [slots].flat()) for (const slot of slotsIn(rangeOf(item))) numbers.add(slot);
  return [...numbers];
}
