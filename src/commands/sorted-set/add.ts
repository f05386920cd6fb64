import { ReplyError, syntaxError } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import type { Database } from '../../store/database.ts';
import { SortedSetValue } from '../../types/sorted-set/sorted-set.ts';
import { readFloat } from '../shared/floats.ts';
import { traitsOf } from '../shared/traits.ts';

const OPTIONS = ['NX', 'XX', 'GT', 'LT', 'CH', 'INCR'] as const;
export type AddOptions = Record<(typeof OPTIONS)[number], boolean>;

export interface ScoredMember {
  readonly score: number;
  readonly member: Slice;
}

/** Reads as many of the `allowed` options as follow. */
export function readAddOptions(args: Args, allowed: readonly (keyof AddOptions)[]): AddOptions {
  const options = { NX: false, XX: false, GT: false, LT: false, CH: false, INCR: false };
  for (let option = args.acceptOneOf(allowed); option; option = args.acceptOneOf(allowed)) options[option] = true;
  return options;
}

function readScoredMembers(call: Call, { NX, XX, GT, LT, INCR }: AddOptions): ScoredMember[] {
  const { args } = call;
  if (args.done || args.remaining % 2 !== 0) throw syntaxError();
  if (NX && XX) throw new ReplyError('ERR XX and NX options at the same time are not compatible');
  if ((GT && LT) || (NX && (GT || LT))) {
    throw new ReplyError('ERR GT, LT, and/or NX options at the same time are not compatible');
  }
  if (INCR && args.remaining > 2) throw new ReplyError('ERR INCR option supports a single increment-element pair');
  const entries = [{ score: readFloat(call), member: args.next() }];
  while (!args.done) entries.push({ score: readFloat(call), member: args.next() });
  return entries;
}

function allows({ NX, XX, GT, LT }: AddOptions, current: number | undefined, score: number): boolean {
  if (current === undefined) return !XX;
  return !NX && !(GT && score <= current) && !(LT && score >= current);
}

const open = (db: Database, key: Slice, { XX }: AddOptions): SortedSetValue | undefined =>
  XX ? db.collections.findForWrite(key, SortedSetValue) : db.collections.findOrCreate(key, SortedSetValue);

interface Tally {
  readonly added: number;
  /** Added, or given another score. */
  readonly changed: number;
}

export function addMembers(
  db: Database,
  key: Slice,
  entries: readonly ScoredMember[],
  options: AddOptions,
  longestMember = 0,
): Tally {
  const set = open(db, key, options);
  if (!set) return { added: 0, changed: 0 };
  set.expect(entries.length, longestMember);
  const conditional = options.NX || options.XX || options.GT || options.LT;
  const sizeBefore = set.size;
  let changed = 0;
  for (const { member, score } of entries) {
    if (conditional && !allows(options, set.scoreOf(member), score)) continue;
    if (set.set(member, score) !== 'unchanged') changed++;
  }
  if (changed > 0) db.collections.changed(set, 'zadd');
  return { added: set.size - sizeBefore, changed };
}

/** Returns the new score, or undefined if a condition forbids it. */
function increment(db: Database, key: Slice, entry: ScoredMember, options: AddOptions): number | undefined {
  const set = open(db, key, options);
  if (!set) return undefined;
  const current = set.scoreOf(entry.member);
  const score = current === undefined ? entry.score : current + entry.score;
  if (!allows(options, current, score)) return undefined;
  if (Number.isNaN(score)) throw new ReplyError('ERR resulting score is not a number (NaN)');
  if (set.set(entry.member, score) !== 'unchanged') db.collections.changed(set, 'zincr');
  return score;
}

const longestMemberOf = (entries: readonly ScoredMember[]): number =>
  entries.reduce((longest, { member }) => Math.max(longest, member.length), 0);

function add(call: Call, increments: boolean): void {
  const { args, db, reply } = call;
  const key = args.next();
  const options = readAddOptions(args, OPTIONS);
  options.INCR ||= increments;
  const entries = readScoredMembers(call, options);
  if (!options.INCR) {
    const longest = traitsOf(call).weighsMembersFirst ? longestMemberOf(entries) : 0;
    const { added, changed } = addMembers(db, key, entries, options, longest);
    return reply.integer(options.CH ? changed : added);
  }
  const score = increment(db, key, entries[0], options);
  if (score === undefined) reply.null();
  else reply.double(score);
}

const zadd = command({
  name: 'ZADD',
  summary: 'Puts members into a sorted set with the given scores, or gives them new ones.',
  since: '1.2.0',
  flags: ['write', 'denyoom', 'fast'],
  syntax: 'key [NX | XX] [GT | LT] [CH] [INCR] (score:float member)...',
  keys: ['RW update'],
  run: (call) => add(call, false),
});

const zincrby = command({
  name: 'ZINCRBY',
  summary: "Adds a number to a member's score, which starts at 0.",
  since: '1.2.0',
  flags: ['write', 'denyoom', 'fast'],
  syntax: 'key increment:float member',
  keys: ['RW access update'],
  run: (call) => add(call, true),
});

export const addCommands = [zadd, zincrby];
