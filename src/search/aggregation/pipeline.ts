// A pipeline is a chain of generators, from the query's hits to the rows of the reply. Nothing runs until a page is asked
// for, and only GROUPBY and SORTBY hold rows, so a cursor reads documents as its client reads pages.

import { ReplyError } from '../../base/errors.ts';
import type { Random } from '../../base/random.ts';
import type { Content, Hit, Matches } from '../documents.ts';
import { type Expression, evaluate } from '../expressions/index.ts';
import { isTrue, type Value } from '../expressions/values.ts';
import type { IndexDefinition } from '../schema.ts';
import type { Budget } from './budget.ts';
import { DocumentColumns } from './document-columns.ts';
import { groupRows } from './grouping.ts';
import { prepareReducer } from './reducers.ts';
import type { AggregateRequest, Arrangement, Step } from './request.ts';
import { Columns, heapBytesOfRow, type Row, type Rows, shownValueOf, valueAt } from './rows.ts';
import { firstSorted, window } from './sorting.ts';

export interface PipelineInput {
  readonly definition: IndexDefinition;
  readonly dialect: number;
  readonly matches: Matches;
  readonly warnings: readonly string[];
  readonly budget: Budget;
  readonly random: Random;
  /** Undefined if the document has gone since the query ran. */
  open(hit: Hit): Content | undefined;
  matchedTerms(hit: Hit): readonly string[];
}

export interface Page {
  readonly rows: readonly (readonly [name: string, value: Value])[][];
  /** How many hits or groups had been read for this page when its first row was ready, and at its end. */
  readonly readAtFirstRow: number;
  readonly read: number;
  readonly isLast: boolean;
  readonly timedOut: boolean;
  readonly warnings: readonly string[];
}

const ROWS_AFTER_SORTING = 10;
/** A property of a page: its pair, and its place in the row. */
const PAIR_OBJECTS = 80;

function required(column: number | undefined, error: string): number {
  if (column === undefined) throw new ReplyError(error);
  return column;
}

export class Pipeline {
  private readonly documents: DocumentColumns;
  /** Those of the last stage so far. */
  private columns: Columns;
  private readonly rows: Iterator<Row>;
  private read = 0;

  /** Throws a ReplyError if a step names a property that its rows cannot have. */
  constructor(
    private readonly request: AggregateRequest,
    private readonly input: PipelineInput,
  ) {
    this.documents = new DocumentColumns(input.definition, input.dialect);
    this.columns = this.documents;
    for (const name of input.matches.distanceNames) this.documents.define(name, (hit) => hit.distances?.get(name));
    if (request.addsScores) this.documents.define('__score', (hit) => hit.score);
    const rows = request.steps.reduce((earlier, step) => this.addStep(step, earlier), this.documentRows());
    this.rows = rows[Symbol.iterator]();
  }

  nextPage(count: number): Page {
    try {
      return this.readPage(count);
    } catch (error) {
      this.input.budget.release();
      throw error;
    }
  }

  private readPage(count: number): Page {
    const { budget, matches, warnings } = this.input;
    const rows: Page['rows'][number][] = [];
    let readAtFirstRow: number | undefined;
    let isLast = false;
    this.read = 0;
    budget.restart();
    while (rows.length < count && !isLast) {
      const next = this.rows.next();
      if (next.done) isLast = true;
      else if (!this.request.countsOnly) {
        readAtFirstRow ??= this.read;
        budget.keep(heapBytesOfRow(next.value) + next.value.cells.length * PAIR_OBJECTS);
        rows.push(this.propertiesOf(next.value));
      }
    }
    const timedOut = budget.timedOut || matches.timedOut;
    return { rows, readAtFirstRow: readAtFirstRow ?? this.read, read: this.read, isLast, timedOut, warnings };
  }

  private propertiesOf({ cells }: Row): [string, Value][] {
    const { names } = this.columns;
    return cells.flatMap((cell, column): [string, Value][] =>
      cell === undefined ? [] : [[names[column], shownValueOf(cell)]],
    );
  }

  private *documentRows(): Rows {
    const { matches, budget, open } = this.input;
    for (const hit of matches.hits) {
      if (!budget.hasTime()) return;
      const content = open(hit);
      if (!content) continue;
      this.read++;
      yield this.documents.rowOf(hit, content);
    }
  }

  private addStep(step: Step, rows: Rows): Rows {
    switch (step.kind) {
      case 'load':
      case 'loadAll':
        if (this.columns !== this.documents)
          throw new ReplyError('LOAD cannot be applied after projectors or reducers');
        if (step.kind === 'load') this.documents.load(step.property, step.as);
        else this.documents.loadAll();
        return rows;
      case 'apply':
        return this.applying(rows, this.bind(step.expression), this.columns.findOrAdd(step.as));
      case 'filter':
        return filtering(rows, this.bind(step.expression));
      case 'group':
        return this.addGrouping(step, rows);
      case 'arrange':
        return this.addArrangement(step, rows);
    }
  }

  private bind(expression: Expression): (row: Row) => Value {
    const { columns, input } = this;
    for (const name of expression.properties) {
      required(columns.forExpression(name), `Property \`${name}\` not loaded nor in pipeline`);
    }
    return (row) =>
      evaluate(expression, {
        get: (name) => valueAt(row, columns.find(name) as number),
        matchedTerms: () => row.hit && input.matchedTerms(row.hit),
      });
  }

  private *applying(rows: Rows, compute: (row: Row) => Value, column: number): Rows {
    for (const row of rows) {
      const value = compute(row);
      // A pipeline can make many long strings for one row, before any later step has weighed the row.
      if (typeof value === 'string') this.input.budget.keep(value.length);
      row.cells[column] = value;
      yield row;
    }
  }

  private addGrouping({ properties, reductions }: Step & { kind: 'group' }, rows: Rows): Rows {
    const { columns } = this;
    const { budget, random } = this.input;
    const by = properties.map((name) => required(columns.forStep(name), `No such property \`${name}\``));
    const reducers = reductions.map((reduction) => prepareReducer(reduction, { columns, budget, random }));
    this.columns = new Columns();
    for (const name of [...properties, ...reductions.map(({ as }) => as)]) {
      if (this.columns.find(name) !== undefined) throw new ReplyError(`Property \`${name}\` specified more than once`);
      this.columns.findOrAdd(name);
    }
    return this.groups(() => groupRows(rows, by, reducers, budget));
  }

  private *groups(make: () => Row[]): Rows {
    const groups = make();
    this.read = groups.length;
    yield* groups;
  }

  private addArrangement({ keys, offset, limit = ROWS_AFTER_SORTING }: Arrangement, rows: Rows): Rows {
    const sortColumns = keys.map(({ property, descending }) => ({
      column: required(this.columns.forStep(property), `Property \`${property}\` not loaded nor in schema`),
      descending,
    }));
    const sorted = keys.length > 0 ? firstSorted(rows, sortColumns, offset + limit, this.input.budget) : rows;
    return window(sorted, offset, limit);
  }
}

function* filtering(rows: Rows, test: (row: Row) => Value): Rows {
  for (const row of rows) if (isTrue(test(row))) yield row;
}
