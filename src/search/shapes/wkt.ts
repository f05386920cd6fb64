import { ReplyError } from '../../base/errors.ts';

const MAX_SHAPE_POINTS = 10_000;

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** Beyond this, products of coordinates would overflow. */
const MAX_COORDINATE = 1e100;

export const invalidShape = (reason: string): ReplyError => new ReplyError(`Invalid WKT: ${reason}`);

/** Reads well-known text. Each list has x and y in turn: one list of one point for a POINT, and a POLYGON's rings. */
export class WktReader {
  private readonly tokens = /[(),]|[^\s(),]+|$/g;
  private token = '';
  private offset = 0;
  private points = 0;

  constructor(private readonly text: string) {
    this.advance();
  }

  read(): { isPoint: boolean; lists: number[][] } {
    const isPoint = this.accept('POINT');
    if (!isPoint && !this.accept('POLYGON')) throw this.expected('POINT or POLYGON');
    const lists = this.list(() => (isPoint ? this.point() : this.list(() => this.point()).flat()));
    if (this.token !== '') throw this.expected('the end');
    if (isPoint && lists.length > 1) throw invalidShape('a POINT has one pair of coordinates');
    return { isPoint, lists };
  }

  private list<Item>(readItem: () => Item): Item[] {
    if (!this.accept('(')) throw this.expected("'('");
    const items = [readItem()];
    while (this.accept(',')) items.push(readItem());
    if (!this.accept(')')) throw this.expected("')'");
    return items;
  }

  private point(): number[] {
    if (++this.points > MAX_SHAPE_POINTS) throw invalidShape(`it has more than ${MAX_SHAPE_POINTS} points`);
    return [this.number(), this.number()];
  }

  private number(): number {
    const value = Number(this.token);
    if (!NUMBER.test(this.token) || Math.abs(value) > MAX_COORDINATE) throw this.expected('a coordinate');
    this.advance();
    return value;
  }

  private accept(word: string): boolean {
    if (this.token.toUpperCase() !== word) return false;
    this.advance();
    return true;
  }

  private advance(): void {
    const match = this.tokens.exec(this.text);
    this.token = match?.[0] ?? '';
    this.offset = match?.index ?? this.text.length;
  }

  private expected(what: string): ReplyError {
    return invalidShape(`expected ${what} at offset ${this.offset}`);
  }
}
