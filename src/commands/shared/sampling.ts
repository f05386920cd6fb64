import { ReplyError, syntaxError } from '../../base/errors.ts';
import { INT64_MAX } from '../../base/int64.ts';
import type { Random } from '../../base/random.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Args } from '../../resp/args.ts';

/** A negative count is not bounded by the collection's size, so a short request could hold the server for years. */
const MAX_REPEATED_SAMPLE = 10_000_000;
/** Well under the most that a JavaScript `Set` holds. */
const MAX_TRACKED_PICKS = 2 ** 22;
/** What a number takes in an array, and in a `Set`, at the moment when that grows and exists twice. */
export const HEAP_BYTES_A_HANDLE = 20;
const HEAP_BYTES_A_TRACKED_PICK = 64;

/** What a sample is drawn from. A handle is any number that names a member: an id, a position, a rank. */
export interface Population {
  readonly size: number;
  /** A uniformly chosen member's handle. */
  pick(): number;
  /** The handles of all members, in the collection's order. */
  handles(): number[];
}

/** The count of SRANDMEMBER, HRANDFIELD or ZRANDMEMBER, and whether `keyword` (such as WITHVALUES) follows it. */
export function readSampleRequest(args: Args, keyword?: string): { count: number; withValues: boolean } {
  const word = args.peek();
  const count = args.integerBetween(-INT64_MAX, INT64_MAX);
  const withValues = keyword !== undefined && args.accept(keyword);
  if (!args.done) throw syntaxError();
  const exact = word.toInteger() ?? 0;
  if (withValues && (exact > INT64_MAX / 2n || exact < -INT64_MAX / 2n)) {
    throw new ReplyError('ERR value is out of range');
  }
  return { count, withValues };
}

/** Up to `count` distinct handles, or exactly `-count` that may repeat. The population must not be empty. */
export function sample(population: Population, count: number, engine: Engine): number[] {
  const { heap, random } = engine;
  const { size } = population;
  if (count < 0) return sampleRepeated(population, -count, engine);
  if (count * 3 > size || count > MAX_TRACKED_PICKS) {
    heap.ensureRoomFor((size + Math.min(count, size)) * HEAP_BYTES_A_HANDLE);
    return count >= size ? population.handles() : thinOut(population.handles(), count, random);
  }
  heap.ensureRoomFor(count * HEAP_BYTES_A_TRACKED_PICK);
  const picked = new Set<number>();
  while (picked.size < count) picked.add(population.pick());
  return [...picked];
}

function sampleRepeated(population: Population, count: number, { heap, random }: Engine): number[] {
  if (count > MAX_REPEATED_SAMPLE) {
    throw new ReplyError(`ERR value is out of range, a negative count must be at least -${MAX_REPEATED_SAMPLE}`);
  }
  // A pick walks a compact collection, so many picks are cheaper from a list of its handles.
  const listed = count > population.size ? population.size : 0;
  heap.ensureRoomFor((count + listed) * HEAP_BYTES_A_HANDLE);
  const all = listed > 0 ? population.handles() : undefined;
  const picked: number[] = [];
  while (picked.length < count) picked.push(all ? all[random.below(all.length)] : population.pick());
  return picked;
}

/** Keeps `count` handles in their order, every subset being as likely as any other. */
function thinOut(handles: number[], count: number, random: Random): number[] {
  const kept: number[] = [];
  for (let i = 0; kept.length < count; i++) {
    if (random.below(handles.length - i) < count - kept.length) kept.push(handles[i]);
  }
  return kept;
}
