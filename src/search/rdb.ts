// An RDB holds the definitions of indexes, but none of their data, which is made again from the keys. The form is that of
// Redis's `ft_index0` in version 24. Its strings end with a zero byte, except for stop words and separators.

import { Slice } from '../bytes/slice.ts';
import type { KeylessRecord } from '../engine/modules.ts';
import { ensure } from '../rdb/format.ts';
import type { ModuleInput, ModuleOutput } from '../rdb/module-format.ts';
import type { Indexes } from './indexes.ts';
import { MAX_FIELDS, MAX_INDEXES } from './limits.ts';
import { readField, writeFields } from './rdb-fields.ts';
import { readCount, readList, readOptional, readText, writeList, writeOptional, writeText } from './rdb-strings.ts';
import type { IndexDefinition } from './schema.ts';
import type { SearchIndex } from './search-index.ts';
import { LANGUAGES } from './text/languages.ts';

const Flag = {
  offsets: 0x1,
  fieldNumbers: 0x2,
  ownStopWords: 0x8,
  frequencies: 0x10,
  highlights: 0x40,
  maxTextFields: 0x80,
  synonyms: 0x100,
  temporary: 0x200,
  phonetic: 0x400,
  skipInitialScan: 0x1000,
  renamedField: 0x4000,
  vectors: 0x8000,
  suffixTrie: 0x10000,
  shapes: 0x40000,
  nonEmptyField: 0x80000,
} as const;
/** What stands in place of the time of a TEMPORARY index. */
const PERMANENT = -1000;

function flagsOf({ definition, vocabulary }: SearchIndex): number {
  const { fields } = definition;
  const states: Record<keyof typeof Flag, boolean> = {
    offsets: !definition.noOffsets,
    fieldNumbers: !definition.noFields,
    ownStopWords: definition.stopWords !== undefined,
    frequencies: !definition.noFrequencies,
    highlights: !definition.noHighlights,
    maxTextFields: definition.maxTextFields,
    synonyms: vocabulary.synonyms.size > 0,
    temporary: definition.idleSeconds !== undefined,
    phonetic: fields.some((field) => field.type === 'TEXT' && field.phonetic),
    skipInitialScan: definition.skipInitialScan,
    renamedField: fields.some(({ name, identifier }) => name !== identifier),
    vectors: fields.some(({ type }) => type === 'VECTOR'),
    suffixTrie: fields.some(({ withSuffixTrie }) => withSuffixTrie),
    shapes: fields.some(({ type }) => type === 'GEOSHAPE'),
    nonEmptyField: fields.some(({ type, indexEmpty }) => type === 'TEXT' && !indexEmpty),
  };
  return (Object.keys(Flag) as (keyof typeof Flag)[]).reduce((sum, name) => sum + (states[name] ? Flag[name] : 0), 0);
}

function writeIndex(output: ModuleOutput, index: SearchIndex, aliases: readonly string[]): void {
  const { definition, vocabulary } = index;
  const { filter, languageField, scoreField, payloadField, stopWords, idleSeconds } = definition;
  writeText(output, definition.name);
  output.unsigned(flagsOf(index));
  writeFields(output, definition);
  writeText(output, definition.keyType);
  writeList(output, definition.prefixes);
  for (const text of [filter, languageField, scoreField, payloadField]) writeOptional(output, text);
  output.double(definition.score);
  output.unsigned(LANGUAGES.indexOf(definition.language ?? 'english'));
  output.unsigned(Number(definition.indexAll));
  if (stopWords) output.unsigned(stopWords.length);
  for (const word of stopWords ?? []) output.string(Slice.from(word));
  if (vocabulary.synonyms.size > 0) output.unsigned(vocabulary.synonyms.size);
  for (const [word, groups] of vocabulary.synonyms) {
    writeText(output, word);
    writeList(output, groups);
  }
  output.signed(idleSeconds === undefined ? PERMANENT : idleSeconds * 1000);
  writeList(output, aliases);
}

function readRule(input: ModuleInput) {
  const keyType = readText(input);
  ensure(keyType === 'HASH' || keyType === 'JSON', 'a search index is over an unknown type of key');
  const prefixes = readList(input, () => readText(input));
  const [filter, languageField, scoreField, payloadField] = Array.from({ length: 4 }, () => readOptional(input));
  const score = input.double();
  const languageNumber = readCount(input, LANGUAGES.length - 1);
  const language = languageNumber === 0 ? undefined : LANGUAGES[languageNumber];
  const indexAll = input.unsigned() === 1;
  const rule = { prefixes, filter, languageField, scoreField, payloadField, score, language, indexAll };
  return { ...rule, keyType: keyType as IndexDefinition['keyType'] };
}

function readIndex(input: ModuleInput, indexes: Indexes): { index: SearchIndex; aliases: string[] } {
  const name = readText(input);
  const flags = readCount(input);
  const has = (flag: number): boolean => (flags & flag) !== 0;
  const fields = readList(input, () => readField(input), MAX_FIELDS);
  const rule = readRule(input);
  const stopWords = has(Flag.ownStopWords) ? readList(input, () => input.string().toString()) : undefined;
  const readSynonym = () => ({ word: readText(input), groups: readList(input, () => readText(input)) });
  const synonyms = has(Flag.synonyms) ? readList(input, readSynonym) : [];
  const idleMs = Number(input.signed());
  // A temporary index takes its keys with it, so one damaged bit must not make an index temporary.
  ensure(!has(Flag.temporary) || idleMs >= 0, 'a temporary search index has no lifetime');
  const aliases = readList(input, () => readText(input));
  const index = indexes.build({
    ...rule,
    name,
    fields,
    stopWords,
    noOffsets: !has(Flag.offsets),
    noHighlights: !has(Flag.highlights),
    noFields: !has(Flag.fieldNumbers),
    noFrequencies: !has(Flag.frequencies),
    maxTextFields: has(Flag.maxTextFields),
    skipInitialScan: has(Flag.skipInitialScan),
    idleSeconds: has(Flag.temporary) ? Math.ceil(idleMs / 1000) : undefined,
  });
  for (const { word, groups } of synonyms) for (const group of groups) index.vocabulary.addSynonym(word, group);
  return { index, aliases };
}

export const indexRecord = (indexes: Indexes): KeylessRecord => ({
  name: 'ft_index0',
  version: 24,
  when: 'before keys',
  isEmpty: () => indexes.byName.size === 0,
  write(output) {
    output.unsigned(indexes.byName.size);
    for (const index of indexes.byName.values()) writeIndex(output, index, indexes.aliasesOf(index));
  },
  *read(input) {
    const loaded: ReturnType<typeof readIndex>[] = [];
    const count = yield* input.step(() => readCount(input, MAX_INDEXES));
    yield* input.steps(count, () => loaded.push(readIndex(input, indexes)));
    return () => {
      for (const { index, aliases } of loaded) {
        indexes.add(index);
        for (const alias of aliases) indexes.aliases.set(alias, index);
      }
    };
  },
});

/** Each word has a score, which is always 1. */
export const dictionaryRecord = ({ dictionaries }: Indexes): KeylessRecord => ({
  name: 'scdtype00',
  version: 1,
  when: 'after keys',
  isEmpty: () => dictionaries.size === 0,
  write(output) {
    output.unsigned(dictionaries.size);
    for (const [name, words] of dictionaries) {
      writeText(output, name);
      output.unsigned(words.size);
      for (const word of words) {
        writeText(output, word);
        output.double(1);
      }
    }
  },
  *read(input) {
    const loaded = new Map<string, Set<string>>();
    for (let left = yield* input.step(() => readCount(input)); left > 0; left--) {
      const { name, count } = yield* input.step(() => ({ name: readText(input), count: readCount(input) }));
      const words = new Set<string>();
      yield* input.steps(count, () => {
        const word = readText(input);
        input.double();
        words.add(word);
      });
      loaded.set(name, words);
    }
    return () => {
      for (const [name, words] of loaded) dictionaries.set(name, words);
    };
  },
});
