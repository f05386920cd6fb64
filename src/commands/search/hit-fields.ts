import type { HeapGuard } from '../../engine/heap-guard.ts';
import type { Content, Hit } from '../../search/documents.ts';
import { formatNumber, parseNumber } from '../../search/numbers.ts';
import type { Execution } from '../../search/query/execution.ts';
import type { TextField } from '../../search/schema.ts';
import type { SearchIndex } from '../../search/search-index.ts';
import { highlight, type Mark, summarize } from '../../search/text/excerpts.ts';
import type { SearchRequest } from './search-request.ts';

/** What the pieces of an excerpt take on the heap for each matched word, beside its tags. */
const MARK_BYTES = 150;

/** JSON's null is answered as one. */
type Fields = Map<string, string | null>;

/** All of a key's fields but those that only tell the index about it. */
export function visibleFieldsOf({ definition }: SearchIndex, content: Content, dialect: number): [string, string][] {
  const hidden = [definition.languageField, definition.scoreField, definition.payloadField];
  return content.all(dialect).filter(([name]) => !hidden.includes(name));
}

function load(index: SearchIndex, content: Content, source: string, dialect: number): string | null | undefined {
  const field = index.field(source);
  const identifier = field?.identifier ?? source;
  // A sortable field's only value is never put in an array.
  const isPlain = dialect < 3 || (field?.sortable && isOneScalar(content.values(identifier)));
  const text = content.text(identifier, isPlain ? 1 : dialect);
  if (text === undefined) return content.values(identifier)[0] === null ? null : undefined;
  const number = field?.type === 'NUMERIC' ? parseNumber(text) : undefined;
  return number === undefined ? text : formatNumber(number);
}

const isOneScalar = (values: readonly unknown[]): boolean => values.length === 1 && typeof values[0] !== 'object';

/** What FT.SEARCH answers of a hit, in Redis's order: distances, the field of SORTBY, and then the rest. */
export function fieldsOf(
  index: SearchIndex,
  request: SearchRequest,
  execution: Execution,
  hit: Hit,
  heap: HeapGuard,
): Fields {
  const { returned, sort, options } = request;
  const fields: Fields = new Map();
  const content = index.contentOf(hit.document.key);
  if (!content) return fields;
  const leading = [...execution.distanceNames, ...(sort ? [sort.name] : [])];
  const names = returned
    ? [...[...leading, ...request.excerptFields].filter((name) => returned.has(name)), ...returned.keys()]
    : leading;
  for (const name of new Set(names)) {
    const source = returned?.get(name) ?? name;
    const distance = hit.distances?.get(source);
    const computed =
      source === '__key' ? hit.document.key : distance === undefined ? undefined : formatNumber(distance);
    const value = computed ?? load(index, content, source, options.dialect);
    if (value !== undefined) fields.set(name, value);
  }
  if (!returned) {
    for (const [name, value] of visibleFieldsOf(index, content, options.dialect)) {
      if (!hit.distances?.has(name)) fields.set(name, value);
    }
  }
  if (request.highlight || request.summary) addExcerpts(index, request, content, execution.termsOf(hit), fields, heap);
  return fields;
}

function addExcerpts(
  index: SearchIndex,
  request: SearchRequest,
  content: Content,
  terms: ReadonlySet<string>,
  fields: Fields,
  heap: HeapGuard,
): void {
  for (const [name, text] of fields) {
    const source = request.returned?.get(name) ?? name;
    const field = index.field(source) ?? index.definition.fields.find(({ identifier }) => identifier === source);
    if (field?.type !== 'TEXT' || text === null) continue;
    const covers = (option?: { fields: string[] }) =>
      option && (option.fields.length === 0 || option.fields.includes(field.name));
    const marks = marksIn(index, field, content, text, terms);
    const tags = (covers(request.highlight) && request.highlight?.tags) || (['', ''] as const);
    const summary = covers(request.summary) && request.summary;
    const bytesAMark = MARK_BYTES + tags[0].length + tags[1].length + (summary ? summary.separator.length : 0);
    heap.ensureRoomFor(2 * text.length + marks.length * bytesAMark);
    fields.set(name, summary ? summarize(text, marks, tags, summary) : highlight(text, marks, tags));
  }
}

function marksIn(
  index: SearchIndex,
  field: TextField,
  content: Content,
  text: string,
  terms: ReadonlySet<string>,
): Mark[] {
  const { vocabulary } = index;
  const language = index.languageOf(content);
  const marks: Mark[] = [];
  let position = 0;
  language.forEachWord(text, (word, start, end) => {
    if (vocabulary.stopWords.has(word)) return;
    position++;
    if (vocabulary.termsOf(word, field, language).some((term) => terms.has(term)))
      marks.push({ word, position, start, end });
  });
  return marks;
}
