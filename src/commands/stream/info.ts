import { ReplyError } from '../../base/errors.ts';
import type { Int64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Dialect, Since } from '../../engine/dialects/dialect.ts';
import type { Args } from '../../resp/args.ts';
import type { Reply } from '../../resp/reply.ts';
import type { Consumer, ConsumerGroup } from '../../types/stream/groups.ts';
import { ALL_IDS } from '../../types/stream/id.ts';
import type { StreamEntry } from '../../types/stream/node.ts';
import { StreamValue } from '../../types/stream/stream.ts';
import { container } from '../shared/container.ts';
import { noSuchGroup } from './delivery.ts';
import { replyWithEntry, replyWithRange } from './replies.ts';
import { subcommandSyntaxError } from './subcommand-syntax.ts';

const DEFAULT_FULL_COUNT = 10;
const NEVER = -1;

/** A tree of facts to answer with. Undefined is null, and a function writes its own part. */
type Fact = string | Int64 | undefined | (() => void) | Fact[] | Facts;
type Facts = { [name: string]: Fact };

function replyWithFact(reply: Reply, fact: Fact): void {
  if (typeof fact === 'function') fact();
  else if (typeof fact === 'string' || fact === undefined) reply.bulkOrNull(fact);
  else if (typeof fact !== 'object') reply.integer(fact);
  else if (Array.isArray(fact)) {
    reply.array(fact.length);
    for (const item of fact) replyWithFact(reply, item);
  } else {
    reply.map(Object.keys(fact).length);
    for (const item of Object.entries(fact).flat()) replyWithFact(reply, item);
  }
}

function readStream({ db }: Call, key: Slice): StreamValue {
  const stream = db.collections.findForRead(key, StreamValue);
  if (!stream) throw new ReplyError('ERR no such key');
  return stream;
}

const streamFacts = (stream: StreamValue): Facts => ({
  length: stream.size,
  // Redis's names, for the size of our own index.
  'radix-tree-keys': stream.entries.nodes.size,
  'radix-tree-nodes': stream.entries.nodes.nodeCount,
  'last-generated-id': String(stream.lastId),
  'max-deleted-entry-id': String(stream.maxDeletedId),
  'entries-added': stream.entriesAdded,
  'recorded-first-entry-id': String(stream.firstId),
});

/** The first releases that report on idempotent producers, and on nacked entries. */
const IDEMPOTENCY_SINCE = '8.6.0';
const NACKED_SINCE = '8.8.0';

/** Puts fields that a release added where it put them, or last, or leaves them out, as the dialect has it. */
function withNewFields(dialect: Dialect, since: Since, [before, added, after]: [Facts, Facts, Facts]): Facts {
  if (!dialect.has(since)) return { ...before, ...after };
  return dialect.traits.insertsNewFields ? { ...before, ...added, ...after } : { ...before, ...after, ...added };
}

const idempotencyFacts = ({ idempotency }: StreamValue): Facts => ({
  'idmp-duration': idempotency.settings.durationSeconds,
  'idmp-maxsize': idempotency.settings.maxSize,
  'pids-tracked': idempotency.producerCount,
  'iids-tracked': idempotency.tracked,
  'iids-added': idempotency.added,
  'iids-duplicates': idempotency.duplicates,
});

const progressFacts = (dialect: Dialect, stream: StreamValue, group: ConsumerGroup): Facts => ({
  'last-delivered-id': String(group.lastId),
  'entries-read': group.entriesRead,
  lag: stream.lagOf(group, dialect.traits.lagSeesTrimming),
});

const fullConsumerFacts = ({ name, seenAt, activeAt, pending }: Consumer, limit: number): Facts => ({
  name,
  'seen-time': seenAt,
  'active-time': activeAt ?? NEVER,
  'pel-count': pending.size,
  pending: pending.within(ALL_IDS, limit).map((each) => [String(each.id), each.deliveredAt, each.deliveries]),
});

function fullGroupFacts(dialect: Dialect, stream: StreamValue, group: ConsumerGroup, limit: number): Facts {
  const pending = group.pending
    .within(ALL_IDS, limit)
    .map(({ id, consumer, deliveredAt, deliveries }) => [String(id), consumer?.name ?? '', deliveredAt, deliveries]);
  return withNewFields(dialect, NACKED_SINCE, [
    { name: group.name, ...progressFacts(dialect, stream, group), 'pel-count': group.pending.size },
    { 'nacked-count': group.nacked.size },
    { pending, consumers: group.sortedConsumers().map((consumer) => fullConsumerFacts(consumer, limit)) },
  ]);
}

function summaryFacts(call: Call, { groups, entries }: StreamValue): Facts {
  const entryFact = (entry: StreamEntry | undefined): Fact => entry && (() => replyWithEntry(call, entry));
  return { groups: groups.size, 'first-entry': entryFact(entries.first), 'last-entry': entryFact(entries.last) };
}

const fullFacts = (call: Call, stream: StreamValue, limit: number): Facts => ({
  entries: () => replyWithRange(call, stream, ALL_IDS, limit),
  groups: stream.groups.sorted().map((group) => fullGroupFacts(call.engine.dialect, stream, group, limit)),
});

/** How long each list may be in the FULL form. */
function readFullLimit(args: Args): number {
  if ((args.remaining !== 1 && args.remaining !== 3) || !args.accept('FULL')) throw subcommandSyntaxError(args);
  if (args.done) return DEFAULT_FULL_COUNT;
  if (!args.accept('COUNT')) throw subcommandSyntaxError(args);
  const count = args.integer();
  return count < 0 ? DEFAULT_FULL_COUNT : count || Infinity;
}

const streamInfo = command({
  name: 'XINFO STREAM',
  summary: 'Describes a stream. FULL adds its entries, groups and consumers.',
  since: '5.0.0',
  flags: ['readonly'],
  syntax: 'key [FULL [COUNT count:int]]',
  keys: ['RO access'],
  run(call) {
    const { args, db, reply, engine } = call;
    const stream = readStream(call, args.next());
    const contents = args.done ? summaryFacts(call, stream) : fullFacts(call, stream, readFullLimit(args));
    stream.idempotency.expire(db.now);
    replyWithFact(
      reply,
      withNewFields(engine.dialect, IDEMPOTENCY_SINCE, [streamFacts(stream), idempotencyFacts(stream), contents]),
    );
  },
});

const groupsInfo = command({
  name: 'XINFO GROUPS',
  summary: "Describes a stream's consumer groups.",
  since: '5.0.0',
  flags: ['readonly'],
  syntax: 'key',
  keys: ['RO access'],
  run(call) {
    const stream = readStream(call, call.args.next());
    const groups = stream.groups.sorted().map((group) => ({
      name: group.name,
      consumers: group.consumerCount,
      pending: group.pending.size,
      ...progressFacts(call.engine.dialect, stream, group),
    }));
    replyWithFact(call.reply, groups);
  },
});

const consumersInfo = command({
  name: 'XINFO CONSUMERS',
  summary: "Describes a group's consumers.",
  since: '5.0.0',
  flags: ['readonly'],
  syntax: 'key group',
  keys: ['RO access'],
  tips: ['nondeterministic_output'],
  run(call) {
    const { args, db, reply } = call;
    const key = args.next();
    const groupName = args.text();
    const group = readStream(call, key).groups.get(groupName);
    if (!group) throw noSuchGroup(key, groupName);
    const consumers = group.sortedConsumers().map(({ name, pending, seenAt, activeAt }) => ({
      name,
      pending: pending.size,
      idle: Math.max(0, db.now - seenAt),
      inactive: activeAt === undefined ? NEVER : db.now - activeAt,
    }));
    replyWithFact(reply, consumers);
  },
});

export const infoCommands = [
  ...container(
    { name: 'XINFO', summary: 'Describes streams, their groups and their consumers.', since: '5.0.0' },
    '5.0.0',
  ),
  ...[streamInfo, groupsInfo, consumersInfo],
];
