import { toUInt64, type UInt64 } from '../../base/int64.ts';
import { Slice } from '../../bytes/slice.ts';
import { ensure } from '../../rdb/format.ts';
import type { Reading } from '../../rdb/input.ts';
import type { ModuleInput, ModuleOutput } from '../../rdb/module-format.ts';
import type { CollectionContext } from '../../store/collection.ts';
import { moduleValue } from '../module-value.ts';
import { Graph, type Links } from './graph.ts';
import { MAX_PROJECTION_ENTRIES, Projection } from './projection.ts';
import { BYTES, QUANTIZATIONS, type StoredVector } from './quantization.ts';
import { DEFAULT_LINKS, type Layout, MAX_DIMENSION, MAX_LINKS, MIN_LINKS, VectorSet } from './vector-set.ts';

// The value is: the dimension; the number of elements; M * 256 + the quantization; flags; and with a projection, its
// input dimension and its matrix. Each element is then its name, its attributes if any element has some, its direction,
// and a counted list of numbers:
//
//   its node's id; its top level, with the list's version from bit 24;
//   for each level: the number of links, the most it may have, their ids, and the farthest one's distance and index;
//   its range and its norm.
//
// Respite reads only the first and the last of those numbers, which are the same in every version of the list.

const HAS_PROJECTION = 1;
const HAS_ATTRIBUTES = 2;
const LIST_VERSION = 1 << 24;
const FEWEST_NUMBERS = 5;

/** Two values of 32 bits each share one number. */
class Halves {
  private readonly view = new DataView(new ArrayBuffer(8));

  split(number: UInt64): { high: number; low: number } {
    this.view.setBigUint64(0, BigInt(number));
    return { high: this.view.getFloat32(0), low: this.view.getFloat32(4) };
  }

  ofVector({ range, norm }: StoredVector): UInt64 {
    this.view.setFloat32(0, range);
    this.view.setFloat32(4, norm);
    return toUInt64(this.view.getBigUint64(0));
  }

  ofFarthest({ farthest }: Links): UInt64 {
    this.view.setFloat32(0, farthest.distance);
    this.view.setUint32(4, farthest.index);
    return toUInt64(this.view.getBigUint64(0));
  }
}

function readProjection(input: ModuleInput, dimension: number): Projection {
  const inputDimension = Number(input.unsigned());
  const entries = inputDimension * dimension;
  const isAllowed = inputDimension > 0 && inputDimension <= MAX_DIMENSION && entries <= MAX_PROJECTION_ENTRIES;
  ensure(isAllowed, `a vector set's projection is from ${inputDimension} dimensions to ${dimension}`);
  const matrix = input.string();
  ensure(matrix.length === entries * 4, "a vector set's projection has the wrong size");
  return new Projection(inputDimension, matrix.copy());
}

function readHeader(input: ModuleInput): { layout: Layout; size: number; hasAttributes: boolean } {
  const [dimension, size, settings, flags] = Array.from({ length: 4 }, () => Number(input.unsigned()));
  const quantization = QUANTIZATIONS[settings % 256];
  const links = Math.floor(settings / 256) || DEFAULT_LINKS;
  ensure(dimension > 0 && dimension <= MAX_DIMENSION, `a vector set has ${dimension} dimensions`);
  ensure(quantization, 'a vector set has an unknown quantization');
  ensure(links >= MIN_LINKS && links <= MAX_LINKS, `a vector set's M is ${links}`);
  ensure(flags <= (HAS_PROJECTION | HAS_ATTRIBUTES), 'a vector set has unknown flags');
  const projection = flags & HAS_PROJECTION ? readProjection(input, dimension) : undefined;
  return {
    layout: { dimension, quantization, links, projection },
    size,
    hasAttributes: (flags & HAS_ATTRIBUTES) !== 0,
  };
}

function readElement(input: ModuleInput, set: VectorSet, hasAttributes: boolean, halves: Halves): void {
  const { quantization, dimension } = set.layout;
  const name = input.string().copy();
  const attributes = hasAttributes ? input.string().copy() : undefined;
  const bytes = input.string().copy();
  ensure(bytes.length === quantization.byteLength(dimension), 'a vector has the wrong size for its set');
  const count = Number(input.unsigned());
  ensure(count >= FEWEST_NUMBERS, "a vector set's node is incomplete");
  const serial = Number(input.unsigned());
  for (let left = count - 2; left > 0; left--) input.unsigned();
  const { high, low: norm } = halves.split(input.unsigned());
  ensure(serial < Number.MAX_SAFE_INTEGER, "a vector set's node has too high an id");
  ensure(set.find(name) === 0, 'a vector set has an element twice');
  // Redis leaves the range of other quantizations uninitialized.
  set.put(name, { bytes, norm, range: quantization === BYTES ? high : 0 }, attributes, serial);
}

function* read(input: ModuleInput, context: CollectionContext): Reading<VectorSet> {
  const { layout, size, hasAttributes } = yield* input.step(() => readHeader(input));
  const set = new VectorSet(context);
  const halves = new Halves();
  set.layout = layout;
  yield* input.steps(size, () => readElement(input, set, hasAttributes, halves));
  return set;
}

function writeHeader({ layout, size, elementsWithAttributes }: VectorSet, output: ModuleOutput): void {
  const { dimension, quantization, links, projection } = layout;
  output.unsigned(dimension);
  output.unsigned(size);
  output.unsigned(links * 256 + QUANTIZATIONS.indexOf(quantization));
  output.unsigned((projection ? HAS_PROJECTION : 0) | (elementsWithAttributes > 0 ? HAS_ATTRIBUTES : 0));
  if (!projection) return;
  output.unsigned(projection.inputDimension);
  output.string(projection.matrix);
}

/** Nodes are numbered anew, from 1 and by age, so that their ids are distinct whatever file they came from. */
function write(set: VectorSet, output: ModuleOutput): void {
  const { dimension, quantization, links } = set.layout;
  const ids = set.idsByAge();
  const graph = new Graph(ids.length, dimension, links, (node) =>
    quantization.decode(set.vectorOf(ids[node]), dimension),
  );
  const halves = new Halves();
  writeHeader(set, output);
  for (const [node, id] of ids.entries()) {
    const vector = set.vectorOf(id);
    const layers = graph.linksOf(node);
    output.string(set.nameOf(id));
    if (set.elementsWithAttributes > 0) output.string(set.attributesOf(id) ?? new Slice());
    output.string(vector.bytes);
    output.unsigned(layers.reduce((count, { nodes }) => count + 3 + nodes.length, 3));
    output.unsigned(node + 1);
    output.unsigned(LIST_VERSION + layers.length - 1);
    for (const layer of layers) {
      output.unsigned(layer.nodes.length);
      output.unsigned(layer.capacity);
      for (const other of layer.nodes) output.unsigned(other + 1);
      output.unsigned(halves.ofFarthest(layer));
    }
    output.unsigned(halves.ofVector(vector));
  }
}

export const vectorSetRdb = moduleValue({ name: 'vectorset', version: 0, read, write });
