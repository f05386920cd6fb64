import type { Slice } from '../../bytes/slice.ts';
import { shortestIn } from './floats.ts';
import { MAX_PRINTED_BYTES } from './limits.ts';
import type { JsonNode } from './node.ts';
import { formatFloat } from './numbers.ts';
import { CLOSE_ARRAY, CLOSE_OBJECT, COLON, COMMA, OPEN_ARRAY, OPEN_OBJECT } from './text.ts';
import { TextBuffer } from './text-buffer.ts';

/** What JSON.GET's options put into the text. */
export interface Layout {
  indent?: Slice;
  newline?: Slice;
  space?: Slice;
}

/** A value, a list of them to print as an array, or such things under canonical names, to print as an object. */
export type Printable = JsonNode | readonly JsonNode[] | Map<Slice, JsonNode | readonly JsonNode[]>;

export class JsonPrinter {
  private readonly output: TextBuffer;
  private layout: Layout | undefined = undefined;
  private level = 0;

  /** `ensureRoom` is asked before a text grows to so many bytes, and throws to refuse. */
  constructor(ensureRoom?: (bytes: number) => void) {
    this.output = new TextBuffer('reply', MAX_PRINTED_BYTES, undefined, ensureRoom);
  }

  /** The result is borrowed until the next call, or until the document changes. */
  print(printable: Printable, layout?: Layout): Slice {
    this.layout = layout;
    this.level = 0;
    try {
      if ('memory' in printable && this.printsAsStored(printable)) return printable.text;
      this.any(printable);
      return this.output.content;
    } finally {
      this.output.clear();
      this.layout = undefined;
    }
  }

  private any(printable: Printable): void {
    if ('memory' in printable) return this.value(printable);
    let count = 0;
    if (printable instanceof Map) {
      this.open(OPEN_OBJECT);
      for (const [name, value] of printable) {
        this.beginChild(count++, name);
        this.any(value);
      }
      return this.close(CLOSE_OBJECT, count > 0);
    }
    this.open(OPEN_ARRAY);
    for (const node of printable) {
      this.beginChild(count++);
      this.value(node);
    }
    this.close(CLOSE_ARRAY, count > 0);
  }

  private printsAsStored(node: JsonNode): boolean {
    return !node.branch && !((this.layout || node.mayHoldTypedArrays) && node.isContainer);
  }

  private value(node: JsonNode): void {
    if (this.printsAsStored(node)) return this.output.appendRange(node.memory, node.start, node.end);
    const { isObject, floatType, firstChild } = node;
    this.open(isObject ? OPEN_OBJECT : OPEN_ARRAY);
    for (let child = firstChild; child; child = child.nextSibling) {
      this.beginChild(child.position, isObject ? child.quotedName : undefined);
      if (floatType) this.output.latin1(formatFloat(shortestIn(floatType, Number(child.number))));
      else this.value(child);
    }
    this.close(isObject ? CLOSE_OBJECT : CLOSE_ARRAY, firstChild !== undefined);
  }

  private open(byte: number): void {
    this.output.byte(byte);
    this.level++;
  }

  private close(byte: number, hasChildren: boolean): void {
    this.level--;
    if (hasChildren) this.breakLine();
    this.output.byte(byte);
  }

  private beginChild(position: number, quotedName?: Slice): void {
    if (position > 0) this.output.byte(COMMA);
    this.breakLine();
    if (!quotedName) return;
    this.output.append(quotedName);
    this.output.byte(COLON);
    if (this.layout?.space) this.output.append(this.layout.space);
  }

  private breakLine(): void {
    const { layout, output } = this;
    if (layout?.newline) output.append(layout.newline);
    if (layout?.indent?.length) for (let level = 0; level < this.level; level++) output.append(layout.indent);
  }
}
