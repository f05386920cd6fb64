import { Slice } from '../bytes/slice.ts';
import type { Config } from '../engine/config/config.ts';
import type { HeapGuard } from '../engine/heap-guard.ts';
import type { Database } from '../store/database.ts';
import { DocumentTable } from './document-table.ts';
import type { Content, ContentReader, Document } from './documents.ts';
import { Draft, fieldNumberOf } from './draft.ts';
import { admits, type Expression, parseExpression } from './expressions/index.ts';
import { BadValue, scalarsOf } from './field-values.ts';
import { parseNumber } from './numbers.ts';
import type { Field, IndexDefinition } from './schema.ts';
import type { Language, Languages } from './text/languages.ts';
import { isDerived, Vocabulary } from './text/vocabulary.ts';

/** The keys that a bad value has kept out. */
export class Failures {
  count = 0;
  lastError = 'N/A';
  lastKey = 'N/A';

  note(key: string, error: string): void {
    this.count++;
    this.lastKey = key;
    this.lastError = error;
  }
}

export interface IndexParts {
  /** Database 0, the only one that is indexed. */
  readonly db: Database;
  readonly reader: ContentReader;
  readonly languages: Languages;
  readonly heap: HeapGuard;
  readonly config: Config;
}

/** One index: its definition, and the documents that it has made of keys. */
export class SearchIndex {
  table: DocumentTable;
  readonly vocabulary: Vocabulary;
  readonly failures = new Failures();
  readonly failuresByField = new Map<Field, Failures>();
  readonly usedDialects = new Set<number>();
  uses = 0;
  /** For TEMPORARY: when a command last named it or a document was added, in Unix milliseconds. */
  lastUsedAt: number;
  indexingMs = 0;
  private readonly prefixes: readonly Slice[];
  private readonly filter: Expression | undefined;

  /** Throws a ReplyError if the definition's FILTER is malformed. */
  constructor(
    readonly definition: IndexDefinition,
    private readonly parts: IndexParts,
  ) {
    this.table = new DocumentTable(definition.fields);
    this.vocabulary = new Vocabulary(parts.config, definition.stopWords);
    this.prefixes = definition.prefixes.map((prefix) => Slice.from(prefix));
    this.filter = definition.filter === undefined ? undefined : parseExpression(definition.filter);
    this.lastUsedAt = parts.db.now;
  }

  get size(): number {
    return this.table.byId.size;
  }

  field(name: string): Field | undefined {
    return this.definition.fields.find((field) => field.name === name);
  }

  numberOf(field: Field): number {
    return this.definition.fields.indexOf(field);
  }

  /** The words of its text, without stems. */
  *terms(): Iterable<string> {
    for (const term of this.table.text.terms()) if (term !== '' && !isDerived(term)) yield term;
  }

  documentsWithTerm(term: string, fields?: readonly Field[]): number {
    const postings = this.table.text.find(term);
    if (!postings || !fields) return postings?.count ?? 0;
    const isWanted = (place: number): boolean => fields.includes(this.definition.fields[fieldNumberOf(place)]);
    return postings.ids.filter((id, at) => this.table.byId.has(id) && postings.placesAt(at).some(isWanted)).length;
  }

  /** Undefined unless the field is SORTABLE. */
  sortValue(document: Document, field: Field): string | number | undefined {
    return document.sortValues?.[this.numberOf(field)];
  }

  contentOf(key: string): Content | undefined {
    return this.parts.reader.open(this.parts.db, Slice.from(key));
  }

  /** The language of a document, or without one the index's own. */
  languageOf(content?: Content): Language {
    const own = content && firstValue(content, this.definition.languageField);
    return this.parts.languages.get(typeof own === 'string' ? own.toLowerCase() : this.definition.language);
  }

  /** Every write to database 0 asks this, so it compares bytes and makes no string. */
  covers(key: Slice): boolean {
    const { prefixes } = this;
    for (let i = 0; i < prefixes.length; i++) {
      if (prefixes[i].length <= key.length && prefixes[i].standsAt(key.view, key.start)) return true;
    }
    return false;
  }

  /** Makes a new document of what a key that it covers holds now, if that belongs in the index. */
  update(key: string): void {
    this.table.remove(key);
    const content = this.contentOf(key);
    if (!content || !this.admits(key, content)) return;
    const draft = this.draftOf(key, content);
    if (!draft) return;
    this.table.setDeadline(this.table.add(key, this.scoreOf(content), draft), content.deadline());
    this.lastUsedAt = this.parts.db.now;
  }

  updateDeadline(key: string): void {
    const document = this.table.byKey.get(key);
    if (document) this.table.setDeadline(document, this.contentOf(key)?.deadline());
  }

  clear(): void {
    this.table = new DocumentTable(this.definition.fields);
  }

  private admits(key: string, content: Content): boolean {
    const lookUp = (name: string): string | number | undefined => {
      if (name === '__key') return key;
      const field = this.field(name);
      const value = firstValue(content, field?.identifier ?? name);
      return field?.type === 'NUMERIC' && typeof value === 'string' ? (parseNumber(value) ?? value) : value;
    };
    return !this.filter || admits(this.filter, { get: lookUp });
  }

  private draftOf(key: string, content: Content): Draft | undefined {
    const { definition, vocabulary, parts } = this;
    const hasHeapFor = (bytes: number): boolean => parts.heap.hasRoomToKeep(bytes, this.size);
    const language = this.languageOf(content);
    const itemGap = parts.config.values['search-multi-text-slop'];
    const draft = new Draft({ isJson: definition.keyType === 'JSON', vocabulary, language, itemGap, hasHeapFor });
    for (const [number, field] of definition.fields.entries()) {
      try {
        draft.read(content, field, number);
      } catch (error) {
        if (!(error instanceof BadValue)) throw error;
        const ofField = this.failuresByField.get(field) ?? new Failures();
        this.failuresByField.set(field, ofField);
        for (const failures of [this.failures, ofField]) failures.note(key, error.message);
        return undefined;
      }
    }
    return draft;
  }

  private scoreOf(content: Content): number {
    const own = firstValue(content, this.definition.scoreField);
    return Math.fround((typeof own === 'string' ? parseNumber(own) : own) ?? this.definition.score);
  }
}

function firstValue(content: Content, identifier: string | undefined): string | number | undefined {
  const [value] = identifier === undefined ? [] : scalarsOf(content.values(identifier));
  if (typeof value === 'boolean') return Number(value);
  return typeof value === 'object' ? undefined : value;
}
