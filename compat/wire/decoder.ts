import { type AggregateType, type ScalarType, scalar, type Value } from './value.ts';

const LINES: Record<string, ScalarType> = {
  '+': 'status',
  '-': 'error',
  ':': 'integer',
  ',': 'double',
  '#': 'boolean',
  '(': 'big-number',
  _: 'null',
};
const SIZED: Record<string, ScalarType> = { $: 'bulk', '=': 'verbatim' };
const AGGREGATES: Record<string, AggregateType> = { '*': 'array', '~': 'set', '%': 'map', '>': 'push' };
/** Attributes annotate the reply that follows. They become an array, under this text, of both. */
const ATTRIBUTES = '|';

interface OpenAggregate {
  readonly value: Value & { readonly items: Value[] };
  readonly length: number;
}

/** Decodes RESP2 and RESP3 replies. The parsers on npm drop what this suite compares: types, and the two nulls. */
export class Decoder {
  private input = '';
  private at = 0;
  /** How long the input must be before it is worth another look. */
  private needed = 0;
  private readonly open: OpenAggregate[] = [];

  constructor(private readonly deliver: (reply: Value) => void) {}

  /** `chunk` is in latin1. Throws if it is not RESP. */
  feed(chunk: string): void {
    this.input += chunk;
    if (this.input.length < this.needed) return;
    this.needed = 0;
    while (this.step());
    this.input = this.input.slice(this.at);
    this.at = 0;
  }

  private step(): boolean {
    const lineEnd = this.input.indexOf('\r\n', this.at);
    if (lineEnd < 0) return false;
    const marker = this.input[this.at];
    const line = this.input.slice(this.at + 1, lineEnd);
    if (marker in SIZED && line !== '-1') return this.readSized(SIZED[marker], lineEnd + 2, lengthOf(line));
    this.at = lineEnd + 2;
    if (marker in LINES) this.add(scalar(LINES[marker], line));
    else if (marker === '$') this.add(scalar('nil'));
    else if (marker === '*' && line === '-1') this.add(scalar('nil-array'));
    else if (marker === ATTRIBUTES) this.begin('array', 2 * lengthOf(line) + 1, ATTRIBUTES);
    else if (marker in AGGREGATES) this.begin(AGGREGATES[marker], lengthOf(line) * (marker === '%' ? 2 : 1));
    else throw new Error(`a reply starts with ${JSON.stringify(marker + line.slice(0, 40))}, which is not RESP`);
    return true;
  }

  private readSized(type: ScalarType, start: number, length: number): boolean {
    const end = start + length;
    if (this.input.length < end + 2) {
      this.needed = end + 2 - this.at;
      return false;
    }
    if (!this.input.startsWith('\r\n', end)) throw new Error('a string in a reply is longer than announced');
    this.at = end + 2;
    this.add(scalar(type, this.input.slice(start, end)));
    return true;
  }

  private begin(type: AggregateType, length: number, text = ''): void {
    const value = { type, text, items: [] };
    if (length === 0) this.add(value);
    else this.open.push({ value, length });
  }

  private add(value: Value): void {
    const parent = this.open.at(-1);
    if (!parent) return this.deliver(value);
    if (parent.value.items.push(value) < parent.length) return;
    this.open.pop();
    this.add(parent.value);
  }
}

function lengthOf(line: string): number {
  if (!/^\d+$/.test(line)) throw new Error(`a reply announces the length ${JSON.stringify(line.slice(0, 40))}`);
  return Number(line);
}
