import { constants } from 'node:buffer';
import { quote } from '../../base/quoting.ts';
import { type AggregateType, type Reply, scalar } from './reply.ts';

/** Printing recurses, with several calls a level, and must fit Node's stack. */
const MAX_DEPTH = 512;
const MAX_LINE_BYTES = 16 * 2 ** 20;

const LINES: Readonly<Record<string, Reply['type']>> = {
  '+': 'status',
  '-': 'error',
  ':': 'integer',
  ',': 'double',
  '(': 'big-number',
  '#': 'boolean',
  _: 'null',
};
const STRINGS: Readonly<Record<string, Reply['type']>> = { $: 'bulk', '=': 'verbatim', '!': 'error' };
const AGGREGATES: Readonly<Record<string, AggregateType | 'attributes'>> = {
  '*': 'array',
  '~': 'set',
  '%': 'map',
  '>': 'push',
  '|': 'attributes',
};
/** A verbatim string opens with its format. */
const FORMAT_LENGTH = 'txt:'.length;

interface OpenAggregate {
  readonly type: AggregateType | 'attributes';
  readonly length: number;
  readonly items: Reply[];
}

const protocolError = (detail: string): Error => new Error(`Protocol error, ${detail}`);

function lengthOf(line: string): number {
  if (!/^\d{1,10}$/.test(line)) throw protocolError(`got ${quote(line.slice(0, 20))} as a length`);
  return Number(line);
}

/** Reads RESP2 and RESP3 replies. redis-parser knows only RESP2, and does not tell a status from a string. */
export class ReplyReader {
  private input: Buffer = Buffer.alloc(0);
  private at = 0;
  /** Chunks wait here until the string that is being read is whole, so that it is copied once. */
  private waiting: Buffer[] = [];
  private missingBytes = 0;
  private readonly open: OpenAggregate[] = [];

  constructor(private readonly deliver: (reply: Reply) => void) {}

  /** Throws if the bytes are not RESP. */
  feed(chunk: Buffer): void {
    this.waiting.push(chunk);
    this.missingBytes -= chunk.length;
    if (this.missingBytes > 0) return;
    this.input = Buffer.concat([this.input.subarray(this.at), ...this.waiting]);
    this.waiting = [];
    this.at = 0;
    while (this.at < this.input.length && this.readOne());
  }

  /** Returns whether a scalar or an aggregate's header was there in full. */
  private readOne(): boolean {
    const marker = String.fromCharCode(this.input[this.at]);
    if (!(marker in LINES || marker in STRINGS || marker in AGGREGATES)) {
      throw protocolError(`got ${quote(marker)} as reply type byte`);
    }
    const lineEnd = this.input.indexOf('\r\n', this.at, 'latin1');
    if (lineEnd < 0 && this.input.length - this.at > MAX_LINE_BYTES) throw protocolError('a line is over 16 MiB long');
    if (lineEnd < 0) return false;
    const line = this.input.toString('latin1', this.at + 1, lineEnd);
    if (marker in STRINGS && line !== '-1') return this.readString(STRINGS[marker], lineEnd + 2, lengthOf(line));
    this.at = lineEnd + 2;
    if (marker in LINES) this.add(scalar(LINES[marker], line));
    else if (line === '-1') this.add(scalar('null'));
    else this.begin(AGGREGATES[marker], lengthOf(line));
    return true;
  }

  private readString(type: Reply['type'], start: number, length: number): boolean {
    if (length > constants.MAX_STRING_LENGTH) throw new Error(`A string of ${length} bytes is too long for Node`);
    const end = start + length;
    this.missingBytes = end + 2 - this.input.length;
    if (this.missingBytes > 0) return false;
    if (this.input.toString('latin1', end, end + 2) !== '\r\n') throw protocolError('a string exceeds its length');
    this.at = end + 2;
    this.add(scalar(type, this.input.toString('latin1', type === 'verbatim' ? start + FORMAT_LENGTH : start, end)));
    return true;
  }

  private begin(type: OpenAggregate['type'], count: number): void {
    if (this.open.length === MAX_DEPTH) throw protocolError(`a reply is nested more than ${MAX_DEPTH} deep`);
    this.open.push({ type, length: type === 'map' || type === 'attributes' ? 2 * count : count, items: [] });
    if (count === 0) this.finish();
  }

  private add(reply: Reply): void {
    const parent = this.open.at(-1);
    if (!parent) this.deliver(reply);
    else if (parent.items.push(reply) === parent.length) this.finish();
  }

  /** Attributes only annotate the reply that follows them, and are not shown. */
  private finish(): void {
    const { type, items } = this.open.pop() as OpenAggregate;
    if (type !== 'attributes') this.add({ type, text: '', items });
  }
}
