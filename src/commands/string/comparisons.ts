import { ReplyError, wrongArity } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import { xxh3 } from '../../bytes/xxh3/hash-64.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Entry } from '../../store/records.ts';

/** Equal or not equal, by value or by digest. */
export const COMPARISONS = ['IFEQ', 'IFNE', 'IFDEQ', 'IFDNE'] as const;
export const COMPARISON_SYNTAX = 'IFEQ ifeq-value | IFNE ifne-value | IFDEQ ifdeq-digest | IFDNE ifdne-digest';

export interface Comparison {
  readonly kind: (typeof COMPARISONS)[number];
  readonly operand: Slice;
}

const DIGEST_DIGITS = 16;

const digestOf = (value: Slice): string => xxh3(value).toString(16).padStart(DIGEST_DIGITS, '0');

function hasDigest(value: Slice, digest: Slice): boolean {
  if (digest.length !== DIGEST_DIGITS) throw new ReplyError('ERR must be exactly 16 hexadecimal characters');
  return digestOf(value) === digest.toString().toLowerCase();
}

/** A missing string is equal to nothing. */
export function satisfies(value: Slice | undefined, { kind, operand }: Comparison): boolean {
  const byValue = kind === 'IFEQ' || kind === 'IFNE';
  const equal = value !== undefined && (byValue ? value.equals(operand) : hasDigest(value, operand));
  return equal === (kind === 'IFEQ' || kind === 'IFDEQ');
}

export const isComparison = (word: Slice): boolean => COMPARISONS.some((keyword) => word.is(keyword));

const digest = command({
  name: 'DIGEST',
  summary: 'Returns a hash of a string, with which SET and DELEX can tell whether it has changed.',
  since: '8.4.0',
  flags: ['readonly', 'fast'],
  syntax: 'key',
  keys: ['RO access'],
  run({ args, db, reply }) {
    const value = db.strings.findForRead(args.next());
    reply.bulkOrNull(value && digestOf(value));
  },
});

function deleteKey({ db, reply, log }: Call, key: Slice, entry: Entry): void {
  db.keys.deleteFound(entry);
  log.instead('DEL', key);
  reply.flag(true);
}

const delex = command({
  name: 'DELEX',
  summary: 'Deletes a key, if its string passes a comparison.',
  since: '8.4.0',
  flags: ['write', 'fast'],
  syntax: `key [${COMPARISON_SYNTAX}]`,
  keys: ['RW delete variable_flags'],
  findKeys: (args) => [{ index: 1, flags: [args.toArray().slice(2).some(isComparison) ? 'RW' : 'RM', 'delete'] }],
  run(call) {
    const { args, db, reply } = call;
    const key = args.next();
    if (!args.done && args.remaining !== 2) throw wrongArity('delex');
    const entry = db.keys.findForWrite(key);
    if (!entry) return reply.flag(false);
    if (args.done) return deleteKey(call, key, entry);
    if (!db.strings.holds(entry)) throw new ReplyError('ERR Key should be of string type if conditions are specified');
    const kind = args.acceptOneOf(COMPARISONS);
    if (!kind) throw new ReplyError('ERR Invalid condition. Use IFEQ, IFNE, IFDEQ, or IFDNE');
    if (!satisfies(db.strings.of(entry), { kind, operand: args.next() })) return reply.flag(false);
    deleteKey(call, key, entry);
  },
});

const delifeq = command({
  name: 'DELIFEQ',
  summary: 'Deletes a key, if it holds the given string.',
  since: { valkey: '9.0.0' },
  flags: ['write', 'fast'],
  syntax: 'key value',
  keys: ['RM delete'],
  run(call) {
    const { args, db, reply } = call;
    const key = args.next();
    const entry = db.keys.findForWrite(key);
    if (!entry || !db.strings.of(entry).equals(args.next())) return reply.flag(false);
    deleteKey(call, key, entry);
  },
});

export const comparisonCommands = [digest, delex, delifeq];
