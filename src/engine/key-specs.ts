import type { Args } from '../resp/args.ts';
import { type Argument, fewestWords } from './syntax.ts';

type Optional<Flag extends string> = '' | ` ${Flag}`;
/** What the command does to the key: reads it, reads and writes it, overwrites it, or removes it. */
type KeyUse = 'RO' | 'RW' | 'OW' | 'RM';
/** What it does with the user's data in it. ACL asks for read permission for `access`, and write permission for the rest. */
type DataUse = `${Optional<'access'>}${Optional<'update'>}${Optional<'insert'>}${Optional<'delete'>}`;
/** The spec may miss some keys, or the flags depend on the request's options. */
type Caveats = `${Optional<'incomplete'>}${Optional<'variable_flags'>}`;

/** A key's flags in the order in which COMMAND INFO lists them, such as `RW access delete`. `not_key` is a shard channel. */
export type KeyFlags = `${KeyUse}${DataUse}${Caveats}` | 'not_key';

/** Where a run of keys stands among a command's words, in the terms of COMMAND INFO. */
export interface KeySpec {
  /** Such as `RW`, `access`, `update`. */
  readonly flags: readonly string[];
  readonly notes?: string;
  readonly begin:
    | { readonly type: 'index'; readonly index: number }
    | { readonly type: 'keyword'; readonly keyword: string; readonly startFrom: number }
    | { readonly type: 'unknown' };
  readonly find:
    | { readonly type: 'range'; readonly lastKey: number; readonly keyStep: number; readonly limit: number }
    | { readonly type: 'keynum'; readonly keyNumIndex: number; readonly firstKey: number; readonly keyStep: number }
    | { readonly type: 'unknown' };
}

/**
 * The flags of one key argument, such as `RW access delete`. Its place follows from the syntax, unless it stands after
 * a keyword or anywhere else that the syntax does not fix.
 */
export type KeyDeclaration = KeyFlags | ({ readonly flags: KeyFlags } & Partial<Omit<KeySpec, 'flags'>>);

export interface KeyPosition {
  readonly index: number;
  readonly flags: readonly string[];
}

type Place = Omit<KeySpec, 'flags'>;

const keyRange = (lastKey: number, keyStep = 1): KeySpec['find'] => ({ type: 'range', lastKey, keyStep, limit: 0 });
const ONE_KEY = keyRange(0);

/** Pairs the declarations, in order, with the syntax's key arguments. `firstIndex` is where its arguments start. */
export function deriveKeySpecs(
  declarations: readonly KeyDeclaration[],
  syntax: readonly Argument[],
  firstIndex: number,
): KeySpec[] {
  const places = syntax.flatMap((_, at) => placeOf(syntax, at, firstIndex + fewestWords(syntax.slice(0, at))) ?? []);
  return declarations.map((declaration, at) => {
    const { flags, ...given } = typeof declaration === 'string' ? { flags: declaration } : declaration;
    const { notes, begin, find = ONE_KEY }: Partial<Place> = { ...places[at], ...given };
    if (!begin) throw new Error(`the syntax does not show where key ${at + 1} stands`);
    return { flags: flags.split(' '), begin, find, ...(notes && { notes }) };
  });
}

function placeOf(syntax: readonly Argument[], at: number, index: number): Place | undefined {
  const { type, token, multiple, children = [] } = syntax[at];
  if (token || (type !== 'key' && children[0]?.type !== 'key')) return undefined;
  if (syntax[at - 1]?.name === 'numkeys') {
    return {
      begin: { type: 'index', index: index - 1 },
      find: { type: 'keynum', keyNumIndex: 0, firstKey: 1, keyStep: children.length || 1 },
    };
  }
  const find = multiple ? keyRange(-1 - fewestWords(syntax.slice(at + 1)), children.length || 1) : ONE_KEY;
  return { begin: { type: 'index', index }, find };
}

/** The keys of a request. Undefined when its words do not hold the keys that they announce. */
export function findKeys(specs: readonly KeySpec[], args: Args): KeyPosition[] | undefined {
  const positions: KeyPosition[] = [];
  for (const { flags, begin, find } of specs) {
    const start = startOf(begin, args);
    if (start === undefined || find.type === 'unknown') continue;
    const [first, last] = boundsOf(find, start, args);
    if (!(last < args.count && last >= first - 1)) return undefined;
    for (let index = first; index <= last; index += find.keyStep) positions.push({ index, flags });
  }
  return positions;
}

function startOf(begin: KeySpec['begin'], args: Args): number | undefined {
  if (begin.type !== 'keyword') return begin.type === 'index' ? begin.index : undefined;
  const step = Math.sign(begin.startFrom);
  for (let at = step > 0 ? begin.startFrom : args.count + begin.startFrom; at > 0 && at < args.count; at += step) {
    if (at + 1 < args.count && args.at(at).is(begin.keyword)) return at + 1;
  }
  return undefined;
}

function boundsOf(find: Exclude<KeySpec['find'], { type: 'unknown' }>, start: number, args: Args): [number, number] {
  if (find.type === 'keynum') {
    const count = start + find.keyNumIndex < args.count ? Number(args.at(start + find.keyNumIndex).toInteger()) : NaN;
    return [start + find.firstKey, start + find.firstKey + (count - 1) * find.keyStep];
  }
  if (find.lastKey >= 0) return [start, start + find.lastKey];
  const end = find.limit > 1 ? start + Math.floor((args.count - start) / find.limit) : args.count;
  return [start, end + find.lastKey];
}

/** The first key, last key and step of COMMAND INFO, which clients from before key specs rely on. */
export interface LegacyKeyRange {
  readonly first: number;
  /** Counted from the end when negative. */
  readonly last: number;
  readonly step: number;
  /** The range does not cover every key. */
  readonly movable: boolean;
}

/** Joins the specs that have a fixed place and follow each other without a gap. */
export function legacyKeyRange(specs: readonly KeySpec[]): LegacyKeyRange {
  let range = { first: 0, last: 0, step: 0 };
  let movable = false;
  for (const { flags, begin, find } of specs) {
    const fixed = begin.type === 'index' && find.type === 'range';
    const joins = fixed && (find.keyStep === 1 || specs.length === 1) && [0, begin.index - 1].includes(range.last);
    movable ||= !joins || flags.includes('incomplete');
    if (!joins) continue;
    const last = find.lastKey < 0 ? find.lastKey : begin.index + find.lastKey;
    range = { first: range.first || begin.index, last, step: find.keyStep };
  }
  return { ...range, movable };
}
