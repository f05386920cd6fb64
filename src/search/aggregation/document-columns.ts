import type { Content, Hit } from '../documents.ts';
import { toNumber, type Value } from '../expressions/values.ts';
import type { Field, IndexDefinition } from '../schema.ts';
import { type Cell, Columns, JsonMatches, type Row } from './rows.ts';

type Source = (hit: Hit, content: Content) => Cell | undefined;

/**
 * The columns of a pipeline's first stage, whose rows are documents. A property of the schema becomes a column when a
 * step first names it.
 */
export class DocumentColumns extends Columns {
  private readonly sources = new Map<number, Source>();
  private loadsAll = false;

  constructor(
    private readonly definition: IndexDefinition,
    private readonly dialect: number,
  ) {
    super();
  }

  define(name: string, source: Source): number {
    const column = this.findOrAdd(name);
    this.sources.set(column, source);
    return column;
  }

  /** `property` is a field's name in the schema, a hash's field or a JSONPath. */
  load(property: string, as = property): number {
    if (property === '__key') return this.define(as, ({ document }) => document.key);
    // A distance or score is there already, and the document knows nothing of it.
    const field = this.fieldNamed(property);
    const present = this.find(as);
    if (present !== undefined && !field && as === property) return present;
    const identifier = field?.identifier ?? property;
    if (this.definition.keyType === 'JSON') return this.define(as, (_, content) => this.jsonCell(content, identifier));
    return this.define(as, (_, content) => {
      const text = content.text(identifier, this.dialect);
      return field?.type === 'NUMERIC' ? (toNumber(text) ?? text) : text;
    });
  }

  loadAll(): void {
    this.loadsAll = true;
  }

  override forExpression(name: string): number | undefined {
    const column = this.find(name);
    if (column !== undefined) return column;
    if (this.loadsAll) return this.load(name);
    const field = this.fieldNamed(name);
    if (!field?.sortable) return undefined;
    const position = this.definition.fields.indexOf(field);
    return this.define(name, ({ document }) => document.sortValues?.[position]);
  }

  override forStep(name: string): number | undefined {
    return this.forExpression(name) ?? (this.fieldNamed(name) || name === '__key' ? this.load(name) : undefined);
  }

  rowOf(hit: Hit, content: Content): Row {
    const cells: Row['cells'] = [];
    for (const [column, source] of this.sources) cells[column] = source(hit, content);
    if (this.loadsAll) for (const [name, text] of content.all(this.dialect)) cells[this.findOrAdd(name)] ??= text;
    return { cells, hit };
  }

  private fieldNamed(name: string): Field | undefined {
    return this.definition.fields.find((field) => field.name === name);
  }

  private jsonCell(content: Content, path: string): Cell | undefined {
    const [match] = content.values(path);
    if (match === undefined) return undefined;
    const isComposite = typeof match === 'object' && match !== null;
    const first: Value = isComposite ? (content.text(path, 2) ?? null) : typeof match === 'boolean' ? +match : match;
    return this.dialect < 3 ? first : new JsonMatches(first, content.text(path, this.dialect) ?? '');
  }
}
