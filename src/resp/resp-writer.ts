import { formatDouble } from '../base/doubles.ts';
import type { Int64 } from '../base/int64.ts';
import type { OutputBuffer } from './output-buffer.ts';
import { type Bytes, Reply } from './reply.ts';

const [BULK, INTEGER, ARRAY, SET, MAP, PUSH, VERBATIM] = Buffer.from('$:*~%>=');
const [CR, LF, SPACE] = Buffer.from('\r\n ');
const LONG_LINE = 16 * 1024;
const [OK, NULL_BULK] = ['+OK', '$-1'].map((line) => Buffer.from(line).readUIntLE(0, 3));

/** A status or an error may quote users' bytes, and a line break in it would start another reply. */
export function oneLine(text: string): string {
  if (text.length <= LONG_LINE) return text.replace(/[\r\n]/g, ' ');
  // `replace` takes many bytes of the JavaScript heap for each match.
  const bytes = Buffer.from(text, 'latin1');
  for (let i = 0; i < bytes.length; i++) if (bytes[i] === CR || bytes[i] === LF) bytes[i] = SPACE;
  return bytes.toString('latin1');
}

/** Writes replies in RESP2 or RESP3. */
export class RespWriter extends Reply {
  constructor(readonly output: OutputBuffer) {
    super();
  }

  override ok(): void {
    this.output.shortLine(OK);
  }

  status(text: string): void {
    this.output.text(`+${oneLine(text)}\r\n`);
  }

  error(message: string): void {
    this.output.text(`-${oneLine(message)}\r\n`);
  }

  integer(value: Int64): void {
    this.output.header(INTEGER, value);
  }

  bulk(value: Bytes): void {
    if (typeof value === 'string') this.sizedText(BULK, value);
    else this.output.bulk(value);
  }

  double(value: number): void {
    this.decimal(formatDouble(value));
  }

  override decimal(digits: string): void {
    if (this.protocol === 2) this.bulk(digits);
    else this.output.text(`,${digits}\r\n`);
  }

  boolean(value: boolean): void {
    if (this.protocol === 2) this.flag(value);
    else this.output.text(value ? '#t\r\n' : '#f\r\n');
  }

  bigNumber(digits: string): void {
    if (this.protocol === 2) this.bulk(digits);
    else this.output.text(`(${oneLine(digits)}\r\n`);
  }

  verbatim(text: string, format = 'txt'): void {
    if (this.protocol === 2) this.bulk(text);
    else this.sizedText(VERBATIM, `${format}:${text}`);
  }

  null(): void {
    if (this.protocol === 2) this.output.shortLine(NULL_BULK);
    else this.output.text('_\r\n');
  }

  nullArray(): void {
    this.output.text(this.protocol === 2 ? '*-1\r\n' : '_\r\n');
  }

  array(length: number): void {
    this.output.header(ARRAY, length);
  }

  set(length: number): void {
    this.output.header(this.protocol === 2 ? ARRAY : SET, length);
  }

  map(pairs: number): void {
    if (this.protocol === 2) this.array(pairs * 2);
    else this.output.header(MAP, pairs);
  }

  push(length: number): void {
    this.output.header(this.protocol === 2 ? ARRAY : PUSH, length);
  }

  override attribute(name: string, writeValue: () => void): void {
    if (this.protocol === 2) return;
    this.output.text('|1\r\n');
    this.bulk(name);
    writeValue();
  }

  mark(): number {
    return this.output.length;
  }

  rewind(mark: number): void {
    this.output.truncate(mark);
  }

  private sizedText(marker: number, text: string): void {
    this.output.header(marker, text.length);
    this.output.text(text);
    this.output.text('\r\n');
  }
}
