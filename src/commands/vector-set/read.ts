import { ReplyError } from '../../base/errors.ts';
import { command } from '../../engine/definition.ts';
import type { Reply } from '../../resp/reply.ts';
import { topLevelOf } from '../../types/vector-set/graph.ts';
import { BYTES, type Quantization, restore, type StoredVector } from '../../types/vector-set/quantization.ts';
import { findElement, findSet, ONE_KEY } from './shared.ts';

const FAST_READ = { ...ONE_KEY, flags: ['readonly', 'fast'] } as const;

const vcard = command({
  ...FAST_READ,
  name: 'VCARD',
  summary: 'Counts the elements of a vector set.',
  syntax: 'key',
  run: (call) => call.reply.integer(findSet(call)?.size ?? 0),
});

const vdim = command({
  ...FAST_READ,
  name: 'VDIM',
  summary: "Returns the dimension of a set's vectors, after any REDUCE.",
  syntax: 'key',
  run(call) {
    const set = findSet(call);
    if (!set) throw new ReplyError('ERR key does not exist');
    call.reply.integer(set.layout.dimension);
  },
});

const vismember = command({
  ...ONE_KEY,
  name: 'VISMEMBER',
  summary: 'Tells whether a vector set has an element.',
  since: '8.2.0',
  flags: ['readonly'],
  syntax: 'key element',
  run: (call) => call.reply.boolean(findElement(call) !== undefined),
});

const vgetattr = command({
  ...FAST_READ,
  name: 'VGETATTR',
  summary: "Returns an element's attributes.",
  syntax: 'key element',
  run(call) {
    const element = findElement(call);
    call.reply.bulkOrNull(element?.set.attributesOf(element.id));
  },
});

function replyWithRaw(reply: Reply, { bytes, norm, range }: StoredVector, quantization: Quantization): void {
  reply.array(quantization === BYTES ? 4 : 3);
  reply.status(quantization.name);
  reply.bulk(bytes);
  reply.double(norm);
  if (quantization === BYTES) reply.double(range);
}

const vemb = command({
  ...FAST_READ,
  name: 'VEMB',
  summary: "Returns an element's vector as far as quantization has kept it, or with RAW as it is stored.",
  syntax: 'key element [RAW]',
  run(call) {
    const { args, reply } = call;
    const options = args.toArray().slice(3);
    if (!options.every((option) => option.is('RAW'))) throw new ReplyError('ERR invalid option');
    const element = findElement(call);
    if (!element) return reply.null();
    const { quantization, dimension } = element.set.layout;
    const vector = element.set.vectorOf(element.id);
    if (options.length > 0) return replyWithRaw(reply, vector, quantization);
    reply.array(dimension);
    for (const component of restore(vector, quantization, dimension)) reply.double(component);
  },
});

const vinfo = command({
  ...FAST_READ,
  name: 'VINFO',
  summary: "Returns a vector set's quantization, dimension, size and options.",
  syntax: 'key',
  run(call) {
    const { reply } = call;
    const set = findSet(call);
    if (!set) return reply.nullArray();
    const { quantization, links, dimension, projection } = set.layout;
    const figures = Object.entries({
      'hnsw-m': links,
      'vector-dim': dimension,
      'projection-input-dim': projection?.inputDimension ?? 0,
      size: set.size,
      'max-level': topLevelOf(set.size),
      'attributes-count': set.elementsWithAttributes,
      'vset-uid': set.keyId,
      'hnsw-max-node-uid': set.lastSerial,
    });
    reply.map(1 + figures.length);
    reply.status('quant-type');
    reply.status(quantization.name);
    for (const [name, figure] of figures) {
      reply.status(name);
      reply.integer(figure);
    }
  },
});

export const readCommands = [vcard, vdim, vismember, vgetattr, vemb, vinfo];
