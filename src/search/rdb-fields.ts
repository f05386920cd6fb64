import { Slice } from '../bytes/slice.ts';
import { ensure, FormatError } from '../rdb/format.ts';
import type { ModuleInput, ModuleOutput } from '../rdb/module-format.ts';
import { MAX_DIMENSIONS } from './limits.ts';
import { readCount, readOptional, readText, writeOptional, writeText } from './rdb-strings.ts';
import {
  type Field,
  HNSW_DEFAULTS,
  type IndexDefinition,
  VECTOR_METRICS,
  VECTOR_TYPES,
  type VectorField,
} from './schema.ts';
import { blobSizeOf } from './structures/vectors.ts';

const TYPES = { TEXT: 1, NUMERIC: 2, GEO: 4, TAG: 8, VECTOR: 16, GEOSHAPE: 32 } as const;
const OPTIONS = {
  sortable: 1,
  noIndex: 4,
  unnormalized: 32,
  withSuffixTrie: 64,
  indexEmpty: 256,
  indexMissing: 512,
} as const;
const OPTION_NAMES = Object.keys(OPTIONS) as (keyof typeof OPTIONS)[];
const NO_STEM = 2;
const PHONETIC = 8;
const CASE_SENSITIVE = 1;
const USUAL_TAG_FLAGS = 6;
const Algorithm = { flat: 0, hnsw: 1, tiered: 2 } as const;
const BLOCK_SIZE = 1024;
/**
 * This version of the format has no SVS-VAMANA. Such a field is saved as HNSW, which Redis can read, with this value in
 * a setting that only tunes Redis's background work and is otherwise 0.
 */
const SVS_MARK = 1023;

export function writeFields(output: ModuleOutput, { fields, keyType }: IndexDefinition): void {
  let sortables = 0;
  let texts = 0;
  output.unsigned(fields.length);
  for (const field of fields) {
    writeText(output, field.name);
    writeOptional(output, field.identifier === field.name ? undefined : field.identifier);
    output.unsigned(TYPES[field.type]);
    const ofText = field.type === 'TEXT' ? Number(field.noStem) * NO_STEM + Number(field.phonetic) * PHONETIC : 0;
    output.unsigned(OPTION_NAMES.reduce((sum, name) => sum + (field[name] ? OPTIONS[name] : 0), ofText));
    output.signed(field.sortable ? sortables++ : -1);
    if (field.type === 'TEXT') {
      output.unsigned(texts++);
      output.double(field.weight);
    } else if (field.type === 'TAG') {
      output.unsigned(USUAL_TAG_FLAGS + Number(field.caseSensitive) * CASE_SENSITIVE);
      output.string(Slice.from(field.separator || '\0'));
    } else if (field.type === 'GEOSHAPE') output.unsigned(Number(field.coordinates === 'SPHERICAL'));
    else if (field.type === 'VECTOR')
      writeVector(output, field, keyType === 'JSON' && /\*|\.\./.test(field.identifier));
  }
}

function writeVector(output: ModuleOutput, field: VectorField, isMultiValued: boolean): void {
  const { algorithm, elementType, dimensions, metric } = field;
  const isFlat = algorithm === 'FLAT';
  const { M, EF_CONSTRUCTION, EF_RUNTIME } = { ...HNSW_DEFAULTS, ...field.tuning };
  const numbers = [
    blobSizeOf(field),
    ...(isFlat ? [Algorithm.flat] : [Algorithm.tiered, Algorithm.hnsw, algorithm === 'HNSW' ? 0 : SVS_MARK]),
    ...[VECTOR_TYPES.indexOf(elementType), dimensions, VECTOR_METRICS.indexOf(metric), isMultiValued, BLOCK_SIZE],
    ...(isFlat ? [BLOCK_SIZE] : [M, EF_CONSTRUCTION, EF_RUNTIME]),
  ];
  for (const number of numbers) output.unsigned(Number(number));
}

export function readField(input: ModuleInput): Field {
  const name = readText(input);
  const identifier = readOptional(input) ?? name;
  const type = input.unsigned();
  const options = readCount(input);
  const has = (option: number): boolean => (options & option) !== 0;
  const flags = Object.fromEntries(OPTION_NAMES.map((each) => [each, has(OPTIONS[each])]));
  const common = { name, identifier, ...(flags as Record<keyof typeof OPTIONS, boolean>) };
  // Its place among the sortable fields, and below among the text fields, follows from the order.
  input.signed();
  switch (type) {
    case TYPES.TEXT:
      input.unsigned();
      return { ...common, type: 'TEXT', weight: input.double(), noStem: has(NO_STEM), phonetic: has(PHONETIC) };
    case TYPES.TAG: {
      const caseSensitive = (readCount(input) & CASE_SENSITIVE) !== 0;
      return { ...common, type: 'TAG', caseSensitive, separator: input.string().toString().replace('\0', '') };
    }
    case TYPES.NUMERIC:
      return { ...common, type: 'NUMERIC' };
    case TYPES.GEO:
      return { ...common, type: 'GEO' };
    case TYPES.GEOSHAPE:
      return { ...common, type: 'GEOSHAPE', coordinates: input.unsigned() === 0 ? 'FLAT' : 'SPHERICAL' };
    case TYPES.VECTOR:
      return { ...common, type: 'VECTOR', ...readVector(input) };
    default:
      throw new FormatError('a search index has a field of an unknown type');
  }
}

function readVector(
  input: ModuleInput,
): Pick<VectorField, 'algorithm' | 'elementType' | 'dimensions' | 'metric' | 'tuning'> {
  input.unsigned();
  const outer = input.unsigned();
  const isFlat = outer === Algorithm.flat;
  const isHnsw = outer === Algorithm.tiered && input.unsigned() === Algorithm.hnsw;
  ensure(isFlat || isHnsw, 'a search index has a vector field with an unknown algorithm');
  const algorithm = isFlat ? 'FLAT' : input.unsigned() === SVS_MARK ? 'SVS-VAMANA' : 'HNSW';
  const elementType = VECTOR_TYPES[readCount(input, VECTOR_TYPES.length - 1)];
  const dimensions = readCount(input, MAX_DIMENSIONS);
  ensure(dimensions > 0, 'a search index has a vector field without dimensions');
  const metric = VECTOR_METRICS[readCount(input, VECTOR_METRICS.length - 1)];
  const [, , M, EF_CONSTRUCTION, EF_RUNTIME] = Array.from({ length: isFlat ? 3 : 5 }, () => String(input.unsigned()));
  return {
    algorithm,
    elementType,
    dimensions,
    metric,
    tuning: algorithm === 'HNSW' ? { M, EF_CONSTRUCTION, EF_RUNTIME } : {},
  };
}
