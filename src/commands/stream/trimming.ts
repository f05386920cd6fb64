import { ReplyError } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import type { Args, Word } from '../../resp/args.ts';
import type { TrimRequest } from '../../types/stream/entries.ts';
import { StreamId } from '../../types/stream/id.ts';
import type { StreamValue } from '../../types/stream/stream.ts';
import { idOf } from './ids.ts';
import { REFERENCE_POLICIES, type ReferencePolicy, Removal } from './removal.ts';

export const TRIM_SYNTAX = "(MAXLEN | MINID) ['=' | '~'] threshold [LIMIT count:int]";
export const POLICY_OPTIONS = { KEEPREF: '8.2.0', DELREF: '8.2.0', ACKED: '8.2.0' };

/** Without LIMIT, one approximate trim removes at most this many full nodes, and at most this many entries. */
const DEFAULT_LIMIT_NODES = 100;
const MAX_DEFAULT_LIMIT = 1_000_000;
const DEFAULT_LIMIT_WITHOUT_NODE_SIZE = 10_000;

function readNonNegative(args: Args, option: string): number {
  const value = args.integer();
  if (value < 0) throw new ReplyError(`ERR The ${option} argument must be >= 0.`);
  return value;
}

/** The trimming that an XADD or XTRIM asks for: its options, gathered one at a time, and then what it came to. */
export class Trim {
  private threshold: number | StreamId | undefined = undefined;
  private approximate = false;
  private limit: number | undefined = undefined;
  private policy: ReferencePolicy | undefined = undefined;
  /** Where these options stand among the command's words. Without an operator, the threshold follows its strategy. */
  private strategyAt = 0;
  private thresholdAt = 0;
  private policyAt = 0;
  /** The last entry that it removed, if ACKED made it spare an earlier one. */
  private removedPastSpared: StreamId | undefined = undefined;

  /** Reads one option, if one is next. */
  accept(args: Args): boolean {
    if (args.acceptWith('MAXLEN')) this.readThreshold(args, 'MAXLEN');
    else if (args.acceptWith('MINID')) this.readThreshold(args, 'MINID');
    else if (args.acceptWith('LIMIT')) this.limit = readNonNegative(args, 'LIMIT');
    else return this.acceptPolicy(args);
    return true;
  }

  /** Checks the options as a whole. */
  validate(call: Call): void {
    const { threshold, approximate, limit } = this;
    if (limit && threshold === undefined) {
      throw new ReplyError('ERR syntax error, LIMIT cannot be used without specifying a trimming strategy');
    }
    if (threshold === undefined && call.command.name === 'xtrim') {
      throw new ReplyError('ERR syntax error, XTRIM must be called with a trimming strategy');
    }
    // A logged trim was made exact, and may still carry its LIMIT.
    if (limit !== undefined && !approximate && !call.client.replays) {
      throw new ReplyError('ERR syntax error, LIMIT cannot be used without the special ~ option');
    }
  }

  /** Returns how many entries it removed. */
  apply(call: Call, key: Slice, stream: StreamValue): number {
    const { threshold, approximate, policy } = this;
    if (threshold === undefined) return 0;
    const request = { threshold, approximate, limit: (approximate && (this.limit ?? defaultLimit(call))) || Infinity };
    const removed =
      policy === 'DELREF' || policy === 'ACKED'
        ? this.trimEach(new Removal(call, key, stream), stream, request, policy)
        : stream.entries.trim(request);
    if (removed > 0) call.db.collections.changed(stream, 'xtrim');
    return removed;
  }

  /**
   * The command's first `count` words, with the trim made into an exact one that has the same effect. It keeps its policy
   * only if it left gaps, which no older command can make without moving `max-deleted-entry-id`.
   */
  wordsToLog(args: Args, count: number, stream: StreamValue): Word[] {
    const words: Word[] = args.toArray().slice(0, count);
    const { threshold, approximate, policy, removedPastSpared, strategyAt, thresholdAt } = this;
    if (approximate) words[thresholdAt - 1] = '=';
    if (removedPastSpared) {
      // The greatest id has no next one, but then every entry that could go has gone.
      const next = removedPastSpared.next();
      words[strategyAt] = next ? 'MINID' : 'MAXLEN';
      words[thresholdAt] = next ? String(next) : 0;
      return words;
    }
    if (threshold !== undefined && (approximate || policy === 'ACKED')) {
      words[thresholdAt] =
        typeof threshold === 'number' ? stream.size : String(stream.entries.first?.id ?? StreamId.MAX);
    }
    return policy ? words.toSpliced(this.policyAt, 1) : words;
  }

  private trimEach(removal: Removal, stream: StreamValue, request: TrimRequest, policy: ReferencePolicy): number {
    const through = (policy === 'ACKED' && stream.groups.slowestPosition()) || StreamId.MAX;
    let spared = false;
    const removed = stream.entries.trimEach(request, through, (id) => {
      const goes = removal.prepare(id, policy);
      if (!goes) spared = true;
      else if (spared) this.removedPastSpared = id;
      return goes;
    });
    removal.finish();
    return removed;
  }

  private acceptPolicy(args: Args): boolean {
    if (this.policy) return false;
    this.policyAt = args.position;
    this.policy = args.acceptOneOf(REFERENCE_POLICIES);
    return this.policy !== undefined;
  }

  private readThreshold(args: Args, strategy: 'MAXLEN' | 'MINID'): void {
    if (this.threshold !== undefined) {
      throw new ReplyError('ERR syntax error, MAXLEN and MINID options at the same time are not compatible');
    }
    this.strategyAt = args.position - 1;
    this.approximate = args.acceptWith('~');
    if (!this.approximate) args.acceptWith('=');
    this.thresholdAt = args.position;
    this.threshold = strategy === 'MAXLEN' ? readNonNegative(args, strategy) : idOf(args.next());
  }
}

function defaultLimit({ engine }: Call): number {
  const limit = DEFAULT_LIMIT_NODES * Number(engine.config.values['stream-node-max-entries']);
  return Math.min(limit || DEFAULT_LIMIT_WITHOUT_NODE_SIZE, MAX_DEFAULT_LIMIT);
}
