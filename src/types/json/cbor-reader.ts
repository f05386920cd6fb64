import { isUtf8 } from 'node:buffer';
import { INT64_MIN } from '../../base/int64.ts';
import type { Random } from '../../base/random.ts';
import { Slice } from '../../bytes/slice.ts';
import { ensure } from '../../rdb/format.ts';
import { Major, ONE_MORE_BYTE, PACKINGS, packingsThatHold, Simple } from './cbor.ts';
import { FP16, fromHalfBits } from './floats.ts';
import { MAX_DEPTH, MAX_LOADED_BYTES } from './limits.ts';
import { formatNumber, type JsonNumber } from './numbers.ts';
import { withoutRepeatedNames } from './repeated-names.ts';
import { CLOSE_ARRAY, CLOSE_OBJECT, COLON, COMMA, OPEN_ARRAY, OPEN_OBJECT, type StoredText } from './text.ts';
import { TextBuffer } from './text-buffer.ts';

const NOT_JSON = 'a JSON document holds something that JSON lacks';

/** Turns one document's CBOR into canonical text. */
export class CborReader {
  private readonly output: TextBuffer;
  private at: number;
  private hasTypedArrays = false;

  constructor(
    private readonly input: Slice,
    private readonly random: Random,
  ) {
    this.at = input.start;
    this.output = new TextBuffer('document', MAX_LOADED_BYTES, input.length * 2);
  }

  read(): StoredText {
    this.value(0);
    ensure(this.at === this.input.end, 'a JSON document has bytes after its end');
    ensure(isUtf8(this.output.content.toBuffer()), 'a JSON document has a string that is not UTF-8');
    return { text: this.output.content, hasTypedArrays: this.hasTypedArrays };
  }

  private value(depth: number): void {
    const head = this.input.bytes[this.take(1)];
    const major = head >> 5;
    if (major === Major.simple) return this.simple(head);
    const argument = this.argument(head);
    if (major === Major.unsigned) return this.output.latin1(String(argument));
    if (major === Major.negative) return this.negative(-1n - BigInt(argument));
    if (major === Major.text) return this.output.quoted(this.bytes(Number(argument)));
    ensure(depth < MAX_DEPTH, `a JSON document nests more than ${MAX_DEPTH} deep`);
    if (major === Major.tag) return this.packedArray(Number(argument));
    ensure(major !== Major.bytes, NOT_JSON);
    this.ensureBytes(Number(argument));
    if (major === Major.map) this.object(Number(argument), depth);
    else this.array(OPEN_ARRAY, Number(argument), () => this.value(depth + 1));
  }

  private negative(value: bigint): void {
    this.number(value < INT64_MIN ? Number(value) : value);
  }

  private simple(head: number): void {
    const { view } = this.input;
    if (head === Simple.half) return this.number(fromHalfBits(FP16, view.getUint16(this.take(2))));
    if (head === Simple.single) return this.number(view.getFloat32(this.take(4)));
    if (head === Simple.double) return this.number(view.getFloat64(this.take(8)));
    ensure(head >= Simple.false && head <= Simple.null, NOT_JSON);
    this.output.latin1(head === Simple.null ? 'null' : String(head === Simple.true));
  }

  private number(value: JsonNumber): void {
    ensure(Number.isFinite(Number(value)), NOT_JSON);
    this.output.latin1(formatNumber(value));
  }

  private array(opening: number, count: number, readItem: (position: number) => void): void {
    this.output.byte(opening);
    for (let position = 0; position < count; position++) {
      if (position > 0) this.output.byte(COMMA);
      readItem(position);
    }
    this.output.byte(CLOSE_ARRAY);
  }

  /**
   * The file does not say whether FPHA chose the type. The array keeps it unless the writer would choose the same one
   * anyway, so that an ordinary `[0.5,1.5]` does not start to round its arithmetic to 16 bits.
   */
  private packedArray(tag: number): void {
    const packing = PACKINGS.find((candidate) => candidate.tag === tag);
    ensure(packing, NOT_JSON);
    const { view, start, length } = this.bytes(this.lengthOf(Major.bytes));
    ensure(length % packing.width === 0, 'a JSON document has an array that ends inside an item');
    const opening = this.output.length;
    let packings = packing.floatType ? PACKINGS : [];
    this.array(OPEN_ARRAY, length / packing.width, (position) => {
      const item = packing.read(view, start + position * packing.width);
      this.number(item);
      packings = packingsThatHold(packings, item);
    });
    if (!packing.floatType || length === 0 || packings[0] === packing) return;
    this.output.memory.bytes[opening] = packing.floatType.opening;
    this.hasTypedArrays = true;
  }

  private object(count: number, depth: number): void {
    const { output } = this;
    const starts = new Uint32Array(count);
    output.byte(OPEN_OBJECT);
    for (let position = 0; position < count; position++) {
      if (position > 0) output.byte(COMMA);
      starts[position] = output.length;
      output.quoted(this.bytes(this.lengthOf(Major.text)));
      output.byte(COLON);
      this.value(depth + 1);
    }
    output.byte(CLOSE_OBJECT);
    const repeats = count > 1 && withoutRepeatedNames(output.content, starts, this.random);
    ensure(!repeats, 'a JSON document has an object with a repeated name');
  }

  private lengthOf(major: number): number {
    const head = this.input.bytes[this.take(1)];
    ensure(head >> 5 === major, NOT_JSON);
    return Number(this.argument(head));
  }

  private argument(head: number): number | bigint {
    const power = (head & 31) - ONE_MORE_BYTE;
    if (power < 0) return head & 31;
    ensure(power <= 3, NOT_JSON);
    const at = this.take(1 << power);
    return power === 3 ? this.input.view.getBigUint64(at) : this.input.bytes.readUIntBE(at, 1 << power);
  }

  private bytes(length: number): Slice {
    return new Slice(this.input.bytes, this.input.view, this.take(length), this.at);
  }

  private take(length: number): number {
    this.ensureBytes(length);
    this.at += length;
    return this.at - length;
  }

  private ensureBytes(length: number): void {
    ensure(this.at + length <= this.input.end, 'a JSON document ends early');
  }
}
