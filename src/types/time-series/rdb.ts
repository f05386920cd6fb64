import { INT64_MAX, type Int64, toUInt64 } from '../../base/int64.ts';
import { Slice } from '../../bytes/slice.ts';
import { ensure } from '../../rdb/format.ts';
import type { Reading } from '../../rdb/input.ts';
import type { ModuleInput, ModuleOutput } from '../../rdb/module-format.ts';
import type { CollectionContext } from '../../store/collection.ts';
import { moduleValue } from '../module-value.ts';
import type { RdbTarget } from '../value-type.ts';
import { type Chunk, type Cursor, SPARE_BYTES } from './chunk.ts';
import { CompressedChunk, CompressedCursor } from './compressed-chunk.ts';
import { bytesOfLabel, type Label, MAX_LABEL_BYTES } from './labels.ts';
import { PLAIN_SAMPLE_BYTES, PlainCursor } from './plain-chunk.ts';
import { MAX_RULES, Rule } from './rule.ts';
import type { Samples } from './samples.ts';
import { CHUNK_SIZES, DUPLICATE_POLICIES, numberOfPolicy, TimeSeries } from './series.ts';

export const TYPE_NAME = 'TSDB-TYPE';
const VERSION = 9;
const Option = { uncompressed: 1, compressed: 2 } as const;
/** Late samples make a chunk grow a little past the largest chunk size. */
const MAX_CHUNK_BYTES = 4 * CHUNK_SIZES.max;

function writeChunk(chunk: Chunk, output: ModuleOutput): void {
  const { size, count, firstTime } = chunk;
  const data = Slice.from(Buffer.alloc(size));
  if (chunk instanceof CompressedChunk) {
    const { bits, lastTime, lastDelta, leading, trailing } = chunk;
    const [first, last] = [toUInt64(chunk.bitsOfValue('first')), toUInt64(chunk.bitsOfValue('last'))];
    for (const field of [size, count, bits, first, firstTime, lastTime, lastDelta, last, leading, trailing]) {
      output.unsigned(field);
    }
    data.write(chunk.data);
    if (bits % 8 !== 0) data.bytes[data.start + (bits >>> 3)] &= (1 << (bits % 8)) - 1;
  } else {
    for (const field of [firstTime, count, size]) output.unsigned(field);
    data.write(chunk.memory.range(0, chunk.dataBytes));
  }
  output.string(data);
}

function write(series: TimeSeries, output: ModuleOutput, { key, isPayload }: RdbTarget): void {
  const { samples, labels } = series;
  // A payload may be restored anywhere, so it leaves out what names other keys.
  const { source, rules } = isPayload ? { source: undefined, rules: [] } : series;
  output.string(key);
  output.unsigned(series.retention);
  output.unsigned(samples.chunkSize);
  output.unsigned(samples.compressed ? Option.compressed : Option.uncompressed);
  output.unsigned(samples.lastTime);
  output.double(samples.lastValue);
  output.unsigned(samples.count);
  output.unsigned(numberOfPolicy(series.duplicatePolicy));
  output.unsigned(source === undefined ? 0 : 1);
  if (source !== undefined) output.string(Slice.from(source));
  output.unsigned(series.ignoreMaxTimeDiff);
  output.double(series.ignoreMaxValueDiff);
  output.unsigned(labels.length);
  for (const text of labels.flat()) output.string(Slice.from(text));
  output.unsigned(rules.length);
  for (const rule of rules) {
    output.string(Slice.from(rule.destination));
    rule.save(output);
  }
  output.unsigned(samples.chunks.length);
  for (const chunk of samples.chunks) writeChunk(chunk, output);
}

function readDuration(input: ModuleInput): Int64 {
  const duration = input.unsigned();
  ensure(duration <= INT64_MAX, 'a time series has a negative duration');
  return duration;
}

function readCount(input: ModuleInput, most: number, what: string): number {
  const count = input.unsigned();
  ensure(count <= most, `a time series has more than ${most} ${what}`);
  return Number(count);
}

/** The key, and what follows from the samples, are passed over. */
function readSettings(input: ModuleInput, context: CollectionContext): TimeSeries {
  const series = new TimeSeries(context);
  input.string();
  series.retention = readDuration(input);
  const chunkSize = readCount(input, CHUNK_SIZES.max, 'bytes a chunk');
  ensure(chunkSize >= CHUNK_SIZES.min && chunkSize % 8 === 0, 'a time series has an impossible chunk size');
  series.begin((Number(input.unsigned()) & Option.uncompressed) === 0, chunkSize);
  input.unsigned();
  input.double();
  input.unsigned();
  const policy = input.unsigned();
  ensure(policy <= DUPLICATE_POLICIES.length, 'a time series has an unknown duplicate policy');
  series.duplicatePolicy = DUPLICATE_POLICIES[Number(policy) - 1];
  if (input.unsigned() !== 0) series.source = input.string().toString();
  series.ignoreMaxTimeDiff = readDuration(input);
  series.ignoreMaxValueDiff = input.double();
  return series;
}

function* readLabels(input: ModuleInput): Reading<Label[]> {
  const labels: Label[] = [];
  let bytes = 0;
  yield* input.steps(yield* input.step(() => readCount(input, MAX_LABEL_BYTES, 'labels')), () => {
    const label: Label = [input.string().toString(), input.string().toString()];
    bytes += bytesOfLabel(label);
    ensure(bytes <= MAX_LABEL_BYTES, `a time series has more than ${MAX_LABEL_BYTES} bytes of labels`);
    labels.push(label);
  });
  return labels;
}

function* readRules(input: ModuleInput): Reading<Rule[]> {
  const rules: Rule[] = [];
  const count = yield* input.step(() => readCount(input, MAX_RULES, 'rules'));
  yield* input.steps(count, () => rules.push(Rule.load(input.string().toString(), input)));
  return rules;
}

/** A chunk as it stands in the file. `isWhole` tells whether the samples read so far lay within its data. */
interface StoredChunk {
  readonly size: number;
  readonly cursor: Cursor;
  isWhole(): boolean;
}

const DAMAGED_CHUNK = 'a time series has a damaged chunk';

function readPlainChunk(input: ModuleInput): StoredChunk {
  input.unsigned();
  const count = Number(input.unsigned());
  const size = readCount(input, MAX_CHUNK_BYTES, 'bytes in a chunk');
  const data = input.string();
  ensure(data.length === size && count * PLAIN_SAMPLE_BYTES <= size, DAMAGED_CHUNK);
  return { size, cursor: new PlainCursor(data, count), isWhole: () => true };
}

function readCompressedChunk(input: ModuleInput): StoredChunk {
  const size = readCount(input, MAX_CHUNK_BYTES, 'bytes in a chunk');
  // The five that follow these are the encoder's state, which comes about again as the samples are appended.
  const [count, bits, firstValue, firstTime] = Array.from({ length: 9 }, () => input.unsigned());
  const stored = input.string();
  ensure(stored.length === size && bits <= size * 8, DAMAGED_CHUNK);
  const data = Slice.allocate(size + SPARE_BYTES);
  data.write(stored);
  const cursor = new CompressedCursor(data, Number(count), firstTime, BigInt(firstValue));
  return { size, cursor, isWhole: () => cursor.position <= bits };
}

/** Each sample is decoded and appended, so that nothing in memory rests on the file being sound. */
function readChunk(input: ModuleInput, samples: Samples): void {
  const { size, cursor, isWhole } = samples.compressed ? readCompressedChunk(input) : readPlainChunk(input);
  const chunk = samples.newChunk(size);
  let previous = samples.count === 0 ? -1 : samples.lastTime;
  while (cursor.next()) {
    ensure(isWhole() && cursor.time > previous && cursor.time <= INT64_MAX, DAMAGED_CHUNK);
    chunk.append(cursor.time, cursor.value, true);
    previous = cursor.time;
  }
  samples.appendChunk(chunk);
}

export const timeSeriesRdb = moduleValue<TimeSeries>({
  name: TYPE_NAME,
  version: VERSION,
  *read(input, context, version) {
    ensure(version === VERSION, `it holds ${TYPE_NAME} in version ${version}, and Respite reads only ${VERSION}`);
    const series = yield* input.step(() => readSettings(input, context));
    series.labels = yield* readLabels(input);
    series.rules = yield* readRules(input);
    const chunks = yield* input.step(() => readCount(input, 2 ** 31, 'chunks'));
    yield* input.steps(chunks, () => readChunk(input, series.samples));
    return series;
  },
  write,
});
