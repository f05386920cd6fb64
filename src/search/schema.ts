// What FT.CREATE says about an index. All strings hold users' bytes, as latin1.

interface CommonField {
  /** A hash's field, or a JSONPath. */
  readonly identifier: string;
  /** What queries call it: the word after AS, or else the identifier. */
  readonly name: string;
  sortable: boolean;
  /** UNF: a sortable value keeps its letter case. */
  unnormalized: boolean;
  noIndex: boolean;
  indexMissing: boolean;
  indexEmpty: boolean;
  /** Accepted and reported. Suffix and infix queries work without it. */
  withSuffixTrie: boolean;
}

export interface TextField extends CommonField {
  readonly type: 'TEXT';
  weight: number;
  noStem: boolean;
  phonetic: boolean;
}

export interface TagField extends CommonField {
  readonly type: 'TAG';
  /** One character, or none. */
  separator: string;
  caseSensitive: boolean;
}

export interface NumericField extends CommonField {
  readonly type: 'NUMERIC';
}

export interface GeoField extends CommonField {
  readonly type: 'GEO';
}

export interface ShapeField extends CommonField {
  readonly type: 'GEOSHAPE';
  readonly coordinates: 'FLAT' | 'SPHERICAL';
}

export const VECTOR_ALGORITHMS = ['FLAT', 'HNSW', 'SVS-VAMANA'] as const;
export const VECTOR_TYPES = ['FLOAT32', 'FLOAT64', 'BFLOAT16', 'FLOAT16', 'INT8', 'UINT8'] as const;
export const VECTOR_METRICS = ['L2', 'IP', 'COSINE'] as const;
export type VectorType = (typeof VECTOR_TYPES)[number];
export const HNSW_DEFAULTS = { M: '16', EF_CONSTRUCTION: '200', EF_RUNTIME: '10' } as const;

export interface VectorField extends CommonField {
  readonly type: 'VECTOR';
  readonly algorithm: (typeof VECTOR_ALGORITHMS)[number];
  readonly elementType: VectorType;
  readonly dimensions: number;
  readonly metric: (typeof VECTOR_METRICS)[number];
  /** Such as `M`, by their names in upper case. They change nothing, because every search is exact. */
  readonly tuning: Readonly<Record<string, string>>;
}

export type Field = TextField | TagField | NumericField | GeoField | ShapeField | VectorField;

export interface IndexDefinition {
  readonly name: string;
  keyType: 'HASH' | 'JSON';
  prefixes: string[];
  filter?: string;
  /** In lower case. Undefined stands for English. */
  language?: string;
  languageField?: string;
  score: number;
  scoreField?: string;
  payloadField?: string;
  /** Undefined stands for the default list. */
  stopWords?: string[];
  noOffsets: boolean;
  noHighlights: boolean;
  noFields: boolean;
  noFrequencies: boolean;
  maxTextFields: boolean;
  skipInitialScan: boolean;
  /** TEMPORARY: the index and its documents go once it has been unused for so many seconds. */
  idleSeconds?: number;
  indexAll: boolean;
  readonly fields: Field[];
}
