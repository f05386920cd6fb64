import { ReplyError } from '../../base/errors.ts';
import { Args } from '../../resp/args.ts';
import type { ContentReader } from '../../search/documents.ts';
import { MAX_DIMENSIONS, MAX_FIELDS, MAX_TEXT_FIELDS, MAX_WIDE_TEXT_FIELDS } from '../../search/limits.ts';
import {
  type Field,
  type IndexDefinition,
  type TagField,
  type TextField,
  VECTOR_ALGORITHMS,
  VECTOR_METRICS,
  VECTOR_TYPES,
  type VectorField,
} from '../../search/schema.ts';
import { LANGUAGES } from '../../search/text/languages.ts';
import { foldCase } from '../../search/text/tokens.ts';
import { badArguments, integerFor, listFor, MISSING, numberFor, textFor } from './arguments.ts';

type Common = Omit<Extract<Field, { type: 'NUMERIC' }>, 'type'>;

const TUNING: Record<VectorField['algorithm'], readonly string[]> = {
  FLAT: ['INITIAL_CAP', 'BLOCK_SIZE'],
  HNSW: ['INITIAL_CAP', 'BLOCK_SIZE', 'M', 'EF_CONSTRUCTION', 'EF_RUNTIME', 'EPSILON'],
  'SVS-VAMANA': [
    'COMPRESSION',
    'CONSTRUCTION_WINDOW_SIZE',
    'GRAPH_MAX_DEGREE',
    'SEARCH_WINDOW_SIZE',
    'EPSILON',
    'TRAINING_THRESHOLD',
    'REDUCE',
  ],
};
const COMPRESSIONS = ['LVQ8', 'LVQ4', 'LVQ4X4', 'LVQ4X8', 'LEANVEC4X8', 'LEANVEC8X8'];
const BAD_MATCHER =
  'Matcher Format: <2 chars algorithm>:<2 chars language>. Support algorithms: double metaphone (dm). ' +
  'Supported languages: English (en), French (fr), Portuguese (pt) and Spanish (es)';

function choiceFor<Choice extends string>(args: Args, subject: string, choices: readonly Choice[]): Choice {
  const choice = args.acceptOneOf(choices);
  if (!choice) throw badArguments(subject, args.done ? MISSING : 'Unknown argument');
  return choice;
}

/** Reads FT.CREATE's options, up to and with SCHEMA. */
export function readDefinition(args: Args, name: string): IndexDefinition {
  const definition: IndexDefinition = {
    ...{ name, keyType: 'HASH', prefixes: [], score: 1, fields: [], indexAll: false, skipInitialScan: false },
    ...{ noOffsets: false, noHighlights: false, noFields: false, noFrequencies: false, maxTextFields: false },
  };
  while (!args.accept('SCHEMA')) {
    if (args.done) throw new ReplyError('No schema found');
    readOption(args, definition);
  }
  if (definition.prefixes.length === 0) definition.prefixes = [''];
  definition.noHighlights ||= definition.noOffsets;
  return definition;
}

function readOption(args: Args, definition: IndexDefinition): void {
  if (args.accept('ON')) {
    const keyType = args.acceptOneOf(['HASH', 'JSON']);
    if (!keyType) throw new ReplyError(`Invalid rule type: ${textFor(args, 'ON')}`);
    definition.keyType = keyType;
  } else if (args.accept('LANGUAGE')) {
    definition.language = textFor(args, 'LANGUAGE').toLowerCase();
    if (!LANGUAGES.includes(definition.language)) throw new ReplyError('Invalid language');
  } else if (args.accept('SCORE')) {
    definition.score = numberFor(args, 'SCORE');
    if (definition.score < 0 || definition.score > 1) throw new ReplyError('Invalid score');
  } else if (args.accept('PREFIX')) definition.prefixes = listFor(args, 'PREFIX');
  else if (args.accept('FILTER')) definition.filter = textFor(args, 'FILTER');
  else if (args.accept('LANGUAGE_FIELD')) definition.languageField = textFor(args, 'LANGUAGE_FIELD');
  else if (args.accept('SCORE_FIELD')) definition.scoreField = textFor(args, 'SCORE_FIELD');
  else if (args.accept('PAYLOAD_FIELD')) definition.payloadField = textFor(args, 'PAYLOAD_FIELD');
  else if (args.accept('STOPWORDS')) definition.stopWords = listFor(args, 'STOPWORDS').map(foldCase);
  else if (args.accept('TEMPORARY')) definition.idleSeconds = integerFor(args, 'TEMPORARY', 0, 2 ** 31 - 1);
  else if (args.accept('INDEXALL'))
    definition.indexAll = choiceFor(args, 'INDEXALL', ['ENABLE', 'DISABLE']) === 'ENABLE';
  else if (args.accept('NOOFFSETS')) definition.noOffsets = true;
  else if (args.accept('NOHL')) definition.noHighlights = true;
  else if (args.accept('NOFIELDS')) definition.noFields = true;
  else if (args.accept('NOFREQS')) definition.noFrequencies = true;
  else if (args.accept('MAXTEXTFIELDS')) definition.maxTextFields = true;
  else if (args.accept('SKIPINITIALSCAN')) definition.skipInitialScan = true;
  else throw new ReplyError(`Unknown argument \`${args.text()}\``);
}

/** Reads the rest of the arguments as fields that are to join the definition's. */
export function readFields(args: Args, definition: IndexDefinition, reader: ContentReader): Field[] {
  if (args.done) throw new ReplyError('Fields arguments are missing');
  const fields = [...definition.fields];
  while (!args.done) {
    if (fields.length === MAX_FIELDS) throw new ReplyError(`Schema is limited to ${MAX_FIELDS} fields`);
    const identifier = args.text();
    const name = args.accept('AS') ? textFor(args, 'AS') : identifier;
    if (fields.some((field) => field.name === name)) throw new ReplyError(`Duplicate field in schema - ${name}`);
    fields.push(readField(args, identifier, name, definition.keyType === 'JSON'));
    if (reader.faultOf(identifier)) {
      throw new ReplyError(`Invalid JSONPath '${identifier}' in attribute '${name}' in index '${definition.name}'`);
    }
  }
  const most = definition.maxTextFields ? MAX_WIDE_TEXT_FIELDS : MAX_TEXT_FIELDS;
  if (fields.filter(({ type, noIndex }) => type === 'TEXT' && !noIndex).length > most) {
    // FT.CREATE makes room for the text fields that it is given.
    if (definition.maxTextFields || definition.fields.length > 0)
      throw new ReplyError(`Schema is limited to ${most} TEXT fields`);
    definition.maxTextFields = true;
  }
  return fields.slice(definition.fields.length);
}

function readField(args: Args, identifier: string, name: string, isJson: boolean): Field {
  if (args.done) throw new ReplyError(`Field \`${name}\` does not have a type`);
  const common: Common = {
    ...{ identifier, name, sortable: false, unnormalized: false, noIndex: false },
    ...{ indexMissing: false, indexEmpty: false, withSuffixTrie: false },
  };
  const field = readType(args, common, isJson);
  if (args.accept('INDEXMISSING')) field.indexMissing = true;
  while (field.type !== 'VECTOR') {
    if (args.accept('NOINDEX')) field.noIndex = true;
    else if (args.accept('SORTABLE')) {
      field.sortable = true;
      field.unnormalized = args.accept('UNF') || field.type === 'NUMERIC' || isJson;
    } else break;
  }
  return field;
}

function readType(args: Args, common: Common, isJson: boolean): Field {
  const type = args.acceptOneOf(['TEXT', 'TAG', 'NUMERIC', 'GEO', 'GEOSHAPE', 'VECTOR']);
  if (!type) throw new ReplyError(`Invalid field type for field \`${common.name}\``);
  if (type === 'TEXT') return readText(args, { ...common, type, weight: 1, noStem: false, phonetic: false });
  if (type === 'TAG') return readTag(args, { ...common, type, separator: isJson ? '' : ',', caseSensitive: false });
  if (type === 'GEOSHAPE')
    return { ...common, type, coordinates: args.acceptOneOf(['FLAT', 'SPHERICAL']) ?? 'SPHERICAL' };
  return type === 'VECTOR' ? readVector(args, common) : { ...common, type };
}

function acceptWordOption(args: Args, field: TextField | TagField): boolean {
  if (args.accept('WITHSUFFIXTRIE')) field.withSuffixTrie = true;
  else if (args.accept('INDEXEMPTY')) field.indexEmpty = true;
  else if (args.accept('INDEXMISSING')) field.indexMissing = true;
  else return false;
  return true;
}

function readText(args: Args, field: TextField): TextField {
  for (;;) {
    if (args.accept('NOSTEM')) field.noStem = true;
    else if (args.accept('WEIGHT')) field.weight = numberFor(args, 'weight');
    else if (args.accept('PHONETIC')) {
      if (!/^dm:(en|fr|pt|es)$/.test(textFor(args, 'PHONETIC'))) throw new ReplyError(BAD_MATCHER);
      field.phonetic = true;
    } else if (!acceptWordOption(args, field)) return field;
  }
}

function readTag(args: Args, field: TagField): TagField {
  for (;;) {
    if (args.accept('CASESENSITIVE')) field.caseSensitive = true;
    else if (args.accept('SEPARATOR')) {
      if (args.done) throw new ReplyError('SEPARATOR requires an argument');
      const separator = args.text();
      // The `%s` stands in Redis's text too.
      if (separator.length !== 1)
        throw new ReplyError(`Tag separator must be a single character. Got \`%s\`${separator}`);
      field.separator = separator.replace('\0', '');
    } else if (!acceptWordOption(args, field)) return field;
  }
}

function readVector(all: Args, common: Common): VectorField {
  const algorithm = choiceFor(all, 'vector similarity algorithm', VECTOR_ALGORITHMS);
  const count = integerFor(all, 'vector similarity number of parameters');
  if (count % 2 === 1) {
    const expectation = 'expected even number as algorithm parameters (should be submitted as named arguments)';
    throw new ReplyError(`Bad number of arguments for vector similarity index: got ${count} but ${expectation}`);
  }
  const args = new Args(all.take(Math.min(count, all.remaining)));
  const tuning: Record<string, string> = {};
  let [elementType, dimensions, metric]: [VectorField['elementType']?, number?, VectorField['metric']?] = [];
  while (!args.done) {
    const given = args.text();
    const name = given.toUpperCase();
    const subject = `vector similarity ${algorithm} index \`${name}\``;
    if (name === 'TYPE') elementType = choiceFor(args, subject, VECTOR_TYPES);
    else if (name === 'DIM') dimensions = integerFor(args, subject, 1, MAX_DIMENSIONS);
    else if (name === 'DISTANCE_METRIC') metric = choiceFor(args, subject, VECTOR_METRICS);
    else if (!TUNING[algorithm].includes(name)) throw badArguments(`algorithm ${algorithm}`, given);
    else if (name === 'COMPRESSION') tuning[name] = choiceFor(args, subject, COMPRESSIONS);
    else tuning[name] = String(name === 'EPSILON' ? numberFor(args, subject) : integerFor(args, subject));
  }
  if (args.count < count) throw new ReplyError(`Expected ${count} parameters but got ${args.count}`);
  if (elementType && dimensions && metric)
    return { ...common, type: 'VECTOR', algorithm, elementType, dimensions, metric, tuning };
  const lacking = !elementType ? 'TYPE' : !dimensions ? 'DIM' : 'DISTANCE_METRIC';
  throw new ReplyError(
    `Missing mandatory parameter: cannot create ${algorithm} index without specifying ${lacking} argument`,
  );
}
