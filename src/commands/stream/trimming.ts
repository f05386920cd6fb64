import { ReplyError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import type { Args, Word } from '../../resp/args.ts';
import type { TrimRequest } from '../../types/stream/entries.ts';
import { StreamId } from '../../types/stream/id.ts';
import type { StreamValue } from '../../types/stream/stream.ts';
import { idOf } from './ids.ts';

export const TRIM_SYNTAX = "(MAXLEN | MINID) ['=' | '~'] threshold [LIMIT count:int]";

/** Without LIMIT, one approximate trim removes at most this many full nodes, and at most this many entries. */
const DEFAULT_LIMIT_NODES = 100;
const MAX_DEFAULT_LIMIT = 1_000_000;
const DEFAULT_LIMIT_WITHOUT_NODE_SIZE = 10_000;

function readNonNegative(args: Args, option: string): number {
  const value = args.integer();
  if (value < 0) throw new ReplyError(`ERR The ${option} argument must be >= 0.`);
  return value;
}

/** The trimming options of XADD and XTRIM, gathered one at a time. */
export class TrimOptions {
  threshold: number | StreamId | undefined = undefined;
  approximate = false;
  private limit: number | undefined = undefined;
  private thresholdAt = 0;

  /** Reads one option, if one is next. */
  accept(args: Args): boolean {
    if (args.acceptWith('MAXLEN')) this.readThreshold(args, 'MAXLEN');
    else if (args.acceptWith('MINID')) this.readThreshold(args, 'MINID');
    else if (args.acceptWith('LIMIT')) this.limit = readNonNegative(args, 'LIMIT');
    else return false;
    return true;
  }

  /** Checks the options as a whole. Undefined when they ask for no trimming. */
  toRequest(call: Call): TrimRequest | undefined {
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
    if (threshold === undefined) return undefined;
    return { threshold, approximate, limit: (approximate && (limit ?? defaultLimit(call))) || Infinity };
  }

  /** The command's words, with an approximate trim made into the exact one that it came to. */
  wordsToLog(args: Args, stream: StreamValue): Word[] {
    const words: Word[] = args.toArray();
    if (!this.approximate) return words;
    const byLength = typeof this.threshold === 'number';
    words[this.thresholdAt - 1] = '=';
    words[this.thresholdAt] = byLength ? stream.size : String(stream.entries.first?.id ?? StreamId.MAX);
    return words;
  }

  private readThreshold(args: Args, strategy: 'MAXLEN' | 'MINID'): void {
    if (this.threshold !== undefined) {
      throw new ReplyError('ERR syntax error, MAXLEN and MINID options at the same time are not compatible');
    }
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
