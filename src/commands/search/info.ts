import { command } from '../../engine/definition.ts';
import { Indexes } from '../../search/indexes.ts';
import { type Field, HNSW_DEFAULTS, type IndexDefinition } from '../../search/schema.ts';
import { Failures, type SearchIndex } from '../../search/search-index.ts';
import { expectArguments } from './arguments.ts';
import { indexNamed } from './querying.ts';
import { bulk, double, type Report, writeReport } from './reports.ts';

type Section = Record<string, Report>;

const megabytes = (bytes: number): Report => double(bytes / 2 ** 20);
const namesOfTrue = (flags: Record<string, boolean>): string[] => Object.keys(flags).filter((name) => flags[name]);
const present = (entries: Record<string, Report | undefined>): Section =>
  Object.fromEntries(Object.entries(entries).filter(([, value]) => value !== undefined)) as Section;

function settingsOf(field: Field): Section {
  if (field.type === 'TEXT') return { WEIGHT: double(field.weight) };
  if (field.type === 'TAG') return { SEPARATOR: field.separator };
  if (field.type === 'GEOSHAPE') return { coord_system: field.coordinates };
  if (field.type !== 'VECTOR') return {};
  const { algorithm, elementType, dimensions, metric, tuning } = field;
  const { M, EF_CONSTRUCTION } = { ...HNSW_DEFAULTS, ...tuning };
  const ofGraph: Section = algorithm === 'HNSW' ? { M: Number(M), ef_construction: Number(EF_CONSTRUCTION) } : {};
  return { algorithm, data_type: elementType, dim: dimensions, distance_metric: metric, ...ofGraph };
}

function describeField(field: Field, protocol: number): Report {
  const facts = { identifier: field.identifier, attribute: field.name, type: field.type, ...settingsOf(field) };
  const flags = namesOfTrue({
    CASESENSITIVE: field.type === 'TAG' && field.caseSensitive,
    SORTABLE: field.sortable,
    UNF: field.unnormalized,
    NOSTEM: field.type === 'TEXT' && field.noStem,
    NOINDEX: field.noIndex,
    WITHSUFFIXTRIE: field.withSuffixTrie,
    INDEXEMPTY: field.indexEmpty,
    INDEXMISSING: field.indexMissing,
  });
  return protocol === 2 ? [...Object.entries(facts).flat(), ...flags] : { ...facts, flags };
}

const describeDefinition = (definition: IndexDefinition, protocol: number): Section => ({
  index_name: definition.name,
  index_options: namesOfTrue({
    NOFREQS: definition.noFrequencies,
    NOFIELDS: definition.noFields,
    NOOFFSETS: definition.noOffsets,
    NOHL: definition.noHighlights,
    MAXTEXTFIELDS: definition.maxTextFields,
  }),
  index_definition: present({
    key_type: definition.keyType,
    prefixes: definition.prefixes,
    filter: definition.filter,
    default_language: definition.language === 'english' ? undefined : definition.language,
    language_field: definition.languageField,
    default_score: double(definition.score),
    score_field: definition.scoreField,
    payload_field: definition.payloadField,
    indexes_all: String(definition.indexAll),
  }),
  attributes: definition.fields.map((field) => describeField(field, protocol)),
});

/** Each term has one list, which counts as a block. */
function describeContent({ table, size }: SearchIndex): Section {
  const { sizes, records, totals } = table;
  return {
    num_docs: size,
    max_doc_id: table.lastId,
    num_terms: table.text.size,
    num_records: records,
    inverted_sz_mb: megabytes(sizes.records),
    vector_index_sz_mb: megabytes(sizes.vectors),
    total_inverted_index_blocks: table.text.size,
    offset_vectors_sz_mb: megabytes(sizes.places),
    doc_table_size_mb: megabytes(sizes.documents),
    sortable_values_size_mb: megabytes(sizes.sortValues),
    key_table_size_mb: megabytes(sizes.keys),
    tag_overhead_sz_mb: megabytes(sizes.tags),
    text_overhead_sz_mb: megabytes(sizes.terms),
    total_index_memory_sz_mb: megabytes(table.bytes),
    geoshapes_sz_mb: megabytes(sizes.shapes),
    records_per_doc_avg: double(records / size),
    bytes_per_record_avg: double(sizes.records / records),
    offsets_per_term_avg: double(totals.places / records),
    offset_bits_per_record_avg: double((8 * sizes.places) / totals.places),
  };
}

const describeFailures = ({ count, lastError, lastKey }: Failures): Section => ({
  'indexing failures': count,
  'last indexing error': lastError,
  'last indexing error key': bulk(lastKey),
});

const describeFieldStatistics = (index: SearchIndex, field: Field): Section => ({
  identifier: field.identifier,
  attribute: field.name,
  'Index Errors': describeFailures(index.failuresByField.get(field) ?? new Failures()),
  ...(field.type === 'VECTOR' && { memory: index.table.vectorsOf(index.numberOf(field)).bytes, marked_deleted: 0 }),
});

/** A removed document is cleaned up at once, so no collector ever runs. */
const NO_COLLECTIONS = [
  ...['bytes_collected', 'total_ms_run', 'total_cycles', 'average_cycle_time_ms', 'last_run_time_ms'],
  ...['gc_numeric_trees_missed', 'gc_blocks_denied'],
];

function describeActivity(indexes: Indexes, index: SearchIndex): Section {
  const { stopWords, fields } = index.definition;
  const scan = indexes.indexer.scans.get(index);
  const cursors = indexes.cursors.counts(index, indexes.byName.values());
  return {
    hash_indexing_failures: index.failures.count,
    total_indexing_time: double(index.indexingMs),
    indexing: scan ? 1 : 0,
    percent_indexed: double(scan?.progress ?? 1),
    number_of_uses: index.uses,
    cleaning: 0,
    gc_stats: Object.fromEntries(NO_COLLECTIONS.map((name) => [name, double(0)])),
    cursor_stats: {
      global_idle: cursors.idle,
      global_total: cursors.total,
      index_capacity: indexes.cursors.limit,
      index_total: cursors.ofIndex,
    },
    ...(stopWords && { stopwords_list: stopWords.map(bulk) }),
    dialect_stats: Object.fromEntries(
      [1, 2, 3, 4].map((each) => [`dialect_${each}`, Number(index.usedDialects.has(each))]),
    ),
    'Index Errors': { ...describeFailures(index.failures), 'background indexing status': 'OK' },
    'field statistics': fields.map((field) => describeFieldStatistics(index, field)),
  };
}

export const info = command({
  name: 'FT.INFO',
  summary: "Returns an index's definition and figures.",
  since: '1.0.0',
  flags: ['readonly'],
  categories: ['search'],
  syntax: 'index',
  arity: -1,
  run(call) {
    const { args, engine, reply } = call;
    expectArguments(call, 1);
    const indexes = engine.service(Indexes);
    const index = indexNamed(call, args.text());
    indexes.indexer.prepare(index);
    const definition = describeDefinition(index.definition, reply.protocol);
    writeReport(reply, { ...definition, ...describeContent(index), ...describeActivity(indexes, index) });
  },
});
