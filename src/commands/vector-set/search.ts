import { ReplyError, wrongArity } from '../../base/errors.ts';
import { INT64_MAX } from '../../base/int64.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import type { Reply } from '../../resp/reply.ts';
import { quantize, restore, type StoredVector } from '../../types/vector-set/quantization.ts';
import { type Neighbours, VectorSet } from '../../types/vector-set/vector-set.ts';
import { Filter } from './filter/filter.ts';
import { dimensionMismatch, findElement, ONE_KEY, projectionMismatch, readVector, skipEffort } from './shared.ts';

const DEFAULT_COUNT = 10;
const INVALID_FILTER_EF = 'ERR invalid FILTER-EF';
const INVALID_EPSILON = 'ERR invalid EPSILON';

interface Extras {
  withScores: boolean;
  withAttributes?: boolean;
}

interface SearchOptions extends Extras {
  count: number;
  maxDistance?: number;
  filter?: Filter;
  filterEffort?: number;
  isExhaustive?: boolean;
}

/** An element stands for the vector that VEMB gives, which is quantized again. */
function readComponents(args: Args, set: VectorSet): Float32Array {
  const { dimension, quantization, projection } = set.layout;
  if (args.accept('ELE')) {
    const id = set.find(args.next());
    if (id === 0) throw new ReplyError('ERR element not found in set');
    return restore(set.vectorOf(id), quantization, dimension);
  }
  const components = readVector(args);
  if (components.length === dimension) return components;
  if (!projection) throw dimensionMismatch(components.length, set);
  if (components.length === projection.inputDimension) return projection.apply(components);
  throw projectionMismatch(components.length, projection.inputDimension);
}

const readQuery = (args: Args, set: VectorSet): StoredVector =>
  quantize(readComponents(args, set), set.layout.quantization);

/** EPSILON is on the scale of scores, which is half that of distances. */
function readMaxDistance(args: Args): number {
  const epsilon = args.double(INVALID_EPSILON);
  if (epsilon <= 0) throw new ReplyError(INVALID_EPSILON);
  return Math.fround(epsilon) * 2;
}

function readSearchOptions(args: Args): SearchOptions {
  const options: SearchOptions = { count: DEFAULT_COUNT, withScores: false };
  while (!args.done) {
    if (args.accept('WITHSCORES')) options.withScores = true;
    else if (args.accept('WITHATTRIBS')) options.withAttributes = true;
    else if (args.acceptWith('COUNT')) options.count = args.integerBetween(1, INT64_MAX, 'ERR invalid COUNT');
    else if (args.acceptWith('EPSILON')) options.maxDistance = readMaxDistance(args);
    else if (args.acceptWith('FILTER')) options.filter = new Filter(args.next());
    else if (args.acceptWith('FILTER-EF')) options.filterEffort = args.integerBetween(1, INT64_MAX, INVALID_FILTER_EF);
    else if (args.accept('TRUTH')) options.isExhaustive = true;
    // The rest tune Redis's approximate search. This one is always a scan, in the main thread.
    else if (args.acceptWith('EF')) skipEffort(args);
    else if (!args.accept('NOTHREAD')) throw new ReplyError('ERR syntax error in VSIM command');
  }
  return options;
}

/**
 * FILTER-EF is how many nodes Redis may visit in search of matches, and each shows it up to 2 * M others. So the filter
 * sees no more than that many of the nearest elements.
 */
function search(set: VectorSet, query: StoredVector, options: SearchOptions): Neighbours {
  const { count, maxDistance, filter, filterEffort = Infinity, isExhaustive } = options;
  if (!filter) return set.nearest(query, { count, maxDistance });
  const reach = isExhaustive ? Infinity : filterEffort * 2 * set.layout.links;
  const accepts = (id: number): boolean => filter.accepts(set.attributesOf(id));
  if (reach >= set.size) return set.nearest(query, { count, maxDistance, accepts });
  const { ids, distances } = set.nearest(query, { count: reach, maxDistance });
  const matches = Uint8Array.from(ids, (id) => Number(accepts(id)));
  const isMatch = (_: number, index: number): boolean => matches[index] === 1;
  return { ids: ids.filter(isMatch).subarray(0, count), distances: distances.filter(isMatch).subarray(0, count) };
}

function replyWithNeighbours(reply: Reply, set: VectorSet, { ids, distances }: Neighbours, extras: Extras): void {
  const { withScores, withAttributes = false } = extras;
  const extraCount = Number(withScores) + Number(withAttributes);
  const isMap = reply.protocol === 3 && extraCount > 0;
  if (isMap) reply.map(ids.length);
  else reply.array(ids.length * (1 + extraCount));
  for (const [index, id] of ids.entries()) {
    reply.bulk(set.nameOf(id));
    if (isMap && extraCount === 2) reply.array(2);
    if (withScores) reply.double(1 - distances[index] / 2);
    if (withAttributes) reply.bulkOrNull(set.attributesOf(id));
  }
}

const vsim = command({
  ...ONE_KEY,
  name: 'VSIM',
  summary: 'Returns the elements that are most similar to a vector or to an element, by an exact scan.',
  flags: ['readonly'],
  syntax:
    'key (ELE element | FP32 blob | VALUES num:int value:float...) [WITHSCORES] [WITHATTRIBS] [COUNT count:int] ' +
    '[EPSILON delta:float] [EF effort:int] [FILTER expression] [FILTER-EF filter-effort:int] [TRUTH] [NOTHREAD]',
  run({ args, db, reply }) {
    const set = db.collections.findForRead(args.next(), VectorSet);
    if (!set) return reply.array(0);
    const query = readQuery(args, set);
    const options = readSearchOptions(args);
    replyWithNeighbours(reply, set, search(set, query, options), options);
  },
});

const vlinks = command({
  ...ONE_KEY,
  name: 'VLINKS',
  summary: "Returns an element's M nearest neighbours, as the one layer of a graph.",
  flags: ['readonly', 'fast'],
  syntax: 'key element [WITHSCORES]',
  run(call) {
    const { args, reply } = call;
    const withScores = args.count === 4 && args.at(3).is('WITHSCORES');
    if (args.count > 3 && !withScores) throw wrongArity(call.command.name);
    const element = findElement(call);
    if (!element) return reply.null();
    const { set, id } = element;
    const neighbours = set.nearest(set.vectorOf(id), { count: set.layout.links, accepts: (other) => other !== id });
    reply.array(1);
    replyWithNeighbours(reply, set, neighbours, { withScores });
  },
});

export const searchCommands = [vsim, vlinks];
