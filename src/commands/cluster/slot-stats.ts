import { ReplyError, syntaxError } from '../../base/errors.ts';
import { SlotTraffic } from '../../cluster/slot-traffic.ts';
import { SLOT_COUNT, slotOf } from '../../cluster/slots.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Args } from '../../resp/args.ts';
import { subcommandSyntaxError } from '../shared/container.ts';
import { readSlot } from '../shared/slot-number.ts';
import { replyWith } from '../shared/structured-reply.ts';
import { nodeCommand, VARIES } from './definition.ts';

const MEMORY_BYTES_SINCE = { redis: '8.4.0' };

/** Each figure that is turned on, by name and in the reply's order, with the way to read it for a slot. */
type Metrics = ReadonlyMap<string, (slot: number) => number>;

/** Visiting the keys on request spares every write a count by slot. */
function surveyKeys({ keyspace }: Engine): { counts: Float64Array; bytes: Float64Array } {
  const { keys } = keyspace.databases[0];
  const [counts, bytes] = [new Float64Array(SLOT_COUNT), new Float64Array(SLOT_COUNT)];
  for (const entry of keys.all()) {
    const slot = slotOf(keys.nameOf(entry));
    counts[slot]++;
    bytes[slot] += keys.memoryOf(entry);
  }
  return { counts, bytes };
}

function metricsOf(engine: Engine): Metrics {
  const kinds = engine.config.values['cluster-slot-stats-enabled'];
  const traffic = engine.service(SlotTraffic);
  const { counts, bytes } = surveyKeys(engine);
  const metrics = new Map([['key-count', (slot: number) => counts[slot]]]);
  if (kinds.includes('mem') && engine.dialect.has(MEMORY_BYTES_SINCE))
    metrics.set('memory-bytes', (slot) => bytes[slot]);
  if (kinds.includes('cpu')) metrics.set('cpu-usec', (slot) => Math.ceil(traffic.of(slot).microseconds));
  if (kinds.includes('net')) {
    metrics.set('network-bytes-in', (slot) => traffic.of(slot).inputBytes);
    metrics.set('network-bytes-out', (slot) => traffic.of(slot).outputBytes);
  }
  return metrics;
}

function selectRange(args: Args, slots: readonly number[]): number[] {
  const [first, last] = [readSlot(args), readSlot(args)];
  if (first > last) throw new ReplyError(`ERR Start slot number ${first} is greater than end slot number ${last}`);
  return slots.filter((slot) => slot >= first && slot <= last);
}

function readOrder(args: Args): { limit: number; ascending: boolean } {
  const limits: number[] = [];
  const directions: string[] = [];
  while (!args.done) {
    const direction = args.acceptOneOf(['ASC', 'DESC']);
    if (direction) directions.push(direction);
    else if (args.acceptWith('LIMIT')) {
      const error = `ERR Limit has to lie in between 1 and ${SLOT_COUNT} (maximum number of slots).`;
      limits.push(args.integerBetween(1, SLOT_COUNT, error));
    } else throw syntaxError();
    if (limits.length > 1 || directions.length > 1) {
      throw new ReplyError('ERR Multiple filters of the same type are disallowed.');
    }
  }
  return { limit: limits[0] ?? SLOT_COUNT, ascending: directions[0] === 'ASC' };
}

/** Slots with the same figure stay in ascending order. */
function selectByOrder(args: Args, slots: readonly number[], metrics: Metrics): number[] {
  const figureOf = metrics.get(args.text().toLowerCase());
  if (!figureOf) throw new ReplyError('ERR Unrecognized sort metric for ORDERBY.');
  const { limit, ascending } = readOrder(args);
  return [...slots].sort((a, b) => (ascending ? 1 : -1) * (figureOf(a) - figureOf(b))).slice(0, limit);
}

export const slotStats = nodeCommand({
  name: 'CLUSTER SLOT-STATS',
  summary: "Returns figures for this shard's slots: their keys, and what `cluster-slot-stats-enabled` turns on.",
  since: { redis: '8.2.0', valkey: '8.0.0' },
  flags: ['loading', 'stale'],
  syntax: '(SLOTSRANGE first:int last:int | ORDERBY metric [LIMIT limit:int] [ASC | DESC])',
  tips: [...VARIES, 'request_policy:all_shards'],
  run({ args, engine, reply }, { servedSlots }) {
    const byRange = args.remaining === 3 && args.accept('SLOTSRANGE');
    if (!byRange && !args.accept('ORDERBY')) throw subcommandSyntaxError(args);
    const metrics = metricsOf(engine);
    const slots = byRange ? selectRange(args, servedSlots) : selectByOrder(args, servedSlots, metrics);
    reply.array(slots.length);
    for (const slot of slots) {
      replyWith(reply, [slot, Object.fromEntries([...metrics].map(([name, figureOf]) => [name, figureOf(slot)]))]);
    }
  },
});
