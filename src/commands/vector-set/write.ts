import { ReplyError, wrongArity } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import { MAX_PROJECTION_ENTRIES, Projection } from '../../types/vector-set/projection.ts';
import { BITS, BYTES, FLOATS, type Quantization, quantize } from '../../types/vector-set/quantization.ts';
import {
  DEFAULT_LINKS,
  type Layout,
  MAX_DIMENSION,
  MAX_LINKS,
  MIN_LINKS,
  VectorSet,
} from '../../types/vector-set/vector-set.ts';
import { MAX_ATTRIBUTE_BYTES } from './filter/filter.ts';
import { dimensionMismatch, INVALID_VECTOR, ONE_KEY, projectionMismatch, readVector, skipEffort } from './shared.ts';

const QUANTIZATION_OPTIONS = { NOQUANT: FLOATS, Q8: BYTES, BIN: BITS } as const;

interface Addition {
  readonly reducedDimension: number | undefined;
  readonly components: Float32Array;
  readonly name: Slice;
  quantization: Quantization;
  links: number;
  attributes?: Slice;
}

function readAttributes(args: Args): Slice {
  const attributes = args.next();
  if (attributes.length <= MAX_ATTRIBUTE_BYTES) return attributes;
  throw new ReplyError(`ERR an element's attributes can have at most ${MAX_ATTRIBUTE_BYTES} bytes`);
}

function readAddition({ args, command: { name } }: Call): Addition {
  const reducedDimension = args.accept('REDUCE') ? args.integerBetween(1, MAX_DIMENSION, INVALID_VECTOR) : undefined;
  const components = readVector(args);
  if (reducedDimension && reducedDimension > components.length) throw new ReplyError(INVALID_VECTOR);
  if (args.done) throw wrongArity(name);
  const addition: Addition = {
    reducedDimension,
    components,
    name: args.next(),
    quantization: BYTES,
    links: DEFAULT_LINKS,
  };
  while (!args.done) {
    const quantization = args.acceptOneOf(['NOQUANT', 'Q8', 'BIN']);
    if (quantization) addition.quantization = QUANTIZATION_OPTIONS[quantization];
    else if (args.acceptWith('EF')) skipEffort(args);
    else if (args.acceptWith('M')) addition.links = args.integerBetween(MIN_LINKS, MAX_LINKS, 'ERR invalid M');
    else if (args.acceptWith('SETATTR')) addition.attributes = readAttributes(args);
    // CAS lets Redis search for neighbours in another thread. Here there is no search.
    else if (!args.accept('CAS')) throw new ReplyError('ERR invalid option after element');
  }
  return addition;
}

function createProjection({ engine }: Call, inputDimension: number, dimension: number): Projection {
  const entries = inputDimension * dimension;
  if (entries > MAX_PROJECTION_ENTRIES) {
    throw new ReplyError(`ERR REDUCE's dimension times the vector's can be at most ${MAX_PROJECTION_ENTRIES}`);
  }
  engine.keyspace.state.limits.ensureRoomBesideData(entries * 4);
  return Projection.create(inputDimension, dimension);
}

function newLayout(call: Call, { reducedDimension, components, quantization, links }: Addition): Layout {
  const projection = reducedDimension ? createProjection(call, components.length, reducedDimension) : undefined;
  return { dimension: reducedDimension ?? components.length, quantization, links, projection };
}

/** Every VADD must repeat the options with which the set was created. */
function ensureFits(set: VectorSet, { reducedDimension, components, quantization, links }: Addition): void {
  const { layout } = set;
  const { projection, dimension } = layout;
  if (quantization !== layout.quantization)
    throw new ReplyError('ERR asked quantization mismatch with existing vector set');
  if (links !== layout.links) throw new ReplyError('ERR asked M value mismatch with existing vector set');
  if (!projection) {
    if (components.length !== dimension) throw dimensionMismatch(components.length, set);
    if (reducedDimension) throw new ReplyError('ERR cannot add projection to existing set without projection');
  } else if (reducedDimension !== dimension) throw dimensionMismatch(components.length, set);
  else if (components.length !== projection.inputDimension)
    throw projectionMismatch(components.length, projection.inputDimension);
}

const vadd = command({
  ...ONE_KEY,
  name: 'VADD',
  summary: 'Adds an element to a vector set, or replaces its vector.',
  flags: ['write', 'denyoom'],
  syntax:
    'key [REDUCE dim:int] (FP32 blob | VALUES num:int value:float...) element [CAS] [NOQUANT | Q8 | BIN] ' +
    '[EF effort:int] [SETATTR attributes] [M links:int]',
  run(call) {
    const { args, db, reply } = call;
    const key = args.next();
    const addition = readAddition(call);
    const existing = db.collections.findForWrite(key, VectorSet);
    if (existing) ensureFits(existing, addition);
    const layout = existing?.layout ?? newLayout(call, addition);
    const { name, components, attributes } = addition;
    const vector = quantize(layout.projection?.apply(components) ?? components, layout.quantization);
    const set = existing ?? db.collections.findOrCreate(key, VectorSet);
    const sizeBefore = set.size;
    set.layout = layout;
    set.put(name, vector, attributes);
    reply.boolean(set.size > sizeBefore);
    db.collections.changed(set, 'vadd');
  },
});

const vrem = command({
  ...ONE_KEY,
  name: 'VREM',
  summary: 'Removes an element from a vector set.',
  flags: ['write'],
  syntax: 'key element',
  run({ args, db, reply }) {
    const set = db.collections.findForWrite(args.next(), VectorSet);
    const id = set?.find(args.next());
    if (!set || !id) return reply.boolean(false);
    set.remove(id);
    db.collections.changed(set, 'vrem');
    reply.boolean(true);
  },
});

const vsetattr = command({
  ...ONE_KEY,
  name: 'VSETATTR',
  summary: "Sets an element's attributes, a JSON object that FILTER can test. The empty string removes them.",
  flags: ['write', 'fast'],
  syntax: 'key element attributes',
  run({ args, db, reply }) {
    const [key, name, attributes] = [args.next(), args.next(), readAttributes(args)];
    const set = db.collections.findForWrite(key, VectorSet);
    const id = set?.find(name);
    if (!set || !id) return reply.boolean(false);
    set.setAttributes(id, attributes);
    db.collections.changed(set, 'vsetattr');
    reply.boolean(true);
  },
});

export const writeCommands = [vadd, vrem, vsetattr];
