import { ReplyError, syntaxError } from '../../base/errors.ts';
import { INT64_MAX, type Int64 } from '../../base/int64.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import type { Pending } from '../../types/stream/groups.ts';
import { StreamId } from '../../types/stream/id.ts';
import type { StreamEntry } from '../../types/stream/node.ts';
import { countOneMore } from '../../types/stream/stream.ts';
import { Delivery, ensureHeapRoom, findGroup, type GroupPlace, isIdleFor } from './delivery.ts';
import { idOf, parseId, startOf } from './ids.ts';
import { replyWithEntry, replyWithId, replyWithIds } from './replies.ts';

const DEFAULT_AUTOCLAIM_COUNT = 100;
const MAX_AUTOCLAIM_COUNT = INT64_MAX / 16n;
/** XAUTOCLAIM looks at up to this many pending entries for each one that it may claim. */
const ATTEMPTS_A_CLAIM = 10;

interface ClaimOptions {
  minIdle: number;
  deliveredAt: number;
  justIds: boolean;
  force?: boolean;
  deliveries?: Int64;
  lastId?: StreamId;
}

/** What one command has claimed, and which pending entries it dropped because the stream no longer has them. */
class Claims {
  readonly claimed: StreamEntry[] = [];
  readonly dropped: StreamId[] = [];

  constructor(
    private readonly call: Call,
    private readonly place: GroupPlace,
    private readonly delivery: Delivery,
    private readonly options: ClaimOptions,
  ) {}

  get count(): number {
    return this.claimed.length + this.dropped.length;
  }

  attempt(id: StreamId, pending: Pending | undefined): void {
    const { minIdle, deliveredAt, justIds, force, deliveries } = this.options;
    const entry = this.place.stream.entries.get(id);
    if (!entry && pending) {
      this.delivery.forget(pending);
      this.dropped.push(id);
    }
    const claimable = pending ? minIdle <= 0 || isIdleFor(pending, minIdle, this.call.db.now) : force;
    if (!entry || !claimable) return;
    const earlier = pending?.deliveries ?? 1;
    this.delivery.assign({ id, deliveredAt, deliveries: deliveries ?? (justIds ? earlier : countOneMore(earlier)) });
    this.claimed.push(entry);
  }

  replyWithClaimed(): void {
    const { call, claimed } = this;
    call.reply.array(claimed.length);
    for (const entry of claimed) {
      if (this.options.justIds) replyWithId(call, entry.id);
      else replyWithEntry(call, entry);
    }
  }
}

function readLeadingIds(args: Args): StreamId[] {
  const ids: StreamId[] = [];
  for (; !args.done; args.next()) {
    const id = parseId(args.peek());
    if (!id) break;
    ids.push(id);
  }
  return ids;
}

function readClaimOptions(args: Args, minIdle: number, now: number): ClaimOptions {
  const options: ClaimOptions = { minIdle, deliveredAt: now, justIds: false };
  const valueFor = (option: string): Int64 => args.int64(`ERR Invalid ${option} option argument for XCLAIM`);
  while (!args.done) {
    if (args.accept('FORCE')) options.force = true;
    else if (args.accept('JUSTID')) options.justIds = true;
    else if (args.acceptWith('IDLE')) options.deliveredAt = now - Number(valueFor('IDLE'));
    else if (args.acceptWith('TIME')) options.deliveredAt = Number(valueFor('TIME'));
    else if (args.acceptWith('RETRYCOUNT')) options.deliveries = valueFor('RETRYCOUNT');
    else if (args.acceptWith('LASTID')) options.lastId = idOf(args.next());
    else throw new ReplyError(`ERR Unrecognized XCLAIM option '${args.text()}'`);
  }
  // A client's clock may run ahead of ours, so an impossible time is no error.
  if (options.deliveredAt < 0 || options.deliveredAt > now) options.deliveredAt = now;
  if ((options.deliveries ?? 0) < 0) options.deliveries = undefined;
  return options;
}

const xclaim = command({
  name: 'XCLAIM',
  summary: 'Hands pending entries that have been idle long enough to another consumer.',
  since: '5.0.0',
  flags: ['write', 'fast'],
  syntax:
    'key group consumer min-idle-time:int id... [IDLE ms:int] [TIME unix-time-milliseconds:time] ' +
    '[RETRYCOUNT count:int] [FORCE] [JUSTID] [LASTID last-id]',
  keys: ['RW update'],
  tips: ['nondeterministic_output'],
  run(call) {
    const { args, db } = call;
    const place = findGroup(call, args.next(), args.text());
    const { group } = place;
    const consumer = args.text();
    const minIdle = args.integer('ERR Invalid min-idle-time argument for XCLAIM');
    const ids = readLeadingIds(args);
    const options = readClaimOptions(args, minIdle, db.now);
    const forced = options.force ? ids.filter((id) => !group.pending.get(id)).length : 0;
    ensureHeapRoom(call, group.consumer(consumer) ? [] : [consumer], forced);
    const delivery = new Delivery(call, place, consumer);
    const lastIdBefore = group.lastId;
    if (options.lastId && lastIdBefore.isBefore(options.lastId)) group.lastId = options.lastId;
    const claims = new Claims(call, place, delivery, options);
    for (const id of ids) claims.attempt(id, group.pending.get(id));
    if (group.lastId !== lastIdBefore && claims.claimed.length === 0) delivery.logPosition();
    delivery.finish();
    claims.replyWithClaimed();
  },
});

const xautoclaim = command({
  name: 'XAUTOCLAIM',
  summary: "Walks through a group's pending entries, and hands those that have been idle long enough to a consumer.",
  since: '6.2.0',
  flags: ['write', 'fast'],
  syntax: 'key group consumer min-idle-time:int start [COUNT count:int] [JUSTID]',
  keys: ['RW delete'],
  tips: ['nondeterministic_output'],
  run(call) {
    const { args, db, reply } = call;
    const [key, groupName, consumer] = args.take(3);
    const minIdle = args.integer('ERR Invalid min-idle-time argument for XAUTOCLAIM');
    const start = startOf(args.next());
    const options: ClaimOptions = { minIdle, deliveredAt: db.now, justIds: false };
    let limit = DEFAULT_AUTOCLAIM_COUNT;
    while (!args.done) {
      if (args.acceptWith('COUNT')) limit = args.integerBetween(1, MAX_AUTOCLAIM_COUNT, 'ERR COUNT must be > 0');
      else if (args.accept('JUSTID')) options.justIds = true;
      else throw syntaxError();
    }
    const place = findGroup(call, key, groupName.toString());
    const name = consumer.toString();
    if (!place.group.consumer(name)) ensureHeapRoom(call, [name], 0);
    const delivery = new Delivery(call, place, name);
    const claims = new Claims(call, place, delivery, options);
    let next = place.group.pending.ceiling(start);
    for (let attempts = limit * ATTEMPTS_A_CLAIM; next && attempts > 0 && claims.count < limit; attempts--) {
      claims.attempt(next.id, next);
      next = place.group.pending.after(next.id);
    }
    delivery.finish();
    reply.array(3);
    replyWithId(call, next?.id ?? StreamId.MIN);
    claims.replyWithClaimed();
    replyWithIds(call, claims.dropped);
  },
});

export const claimCommands = [xclaim, xautoclaim];
