import { Slice } from '../../bytes/slice.ts';
import type { Branch } from './branch.ts';
import { type FloatType, floatTypeOf } from './floats.ts';
import type { JsonNumber } from './numbers.ts';
import {
  COMMA,
  closes,
  endOfString,
  endOfValue,
  LETTER_E,
  LETTER_F,
  LETTER_N,
  LETTER_T,
  OPEN_OBJECT,
  opensArray,
  opensContainer,
  POINT,
  QUOTE,
  type StoredText,
  unquote,
} from './text.ts';

/** As JSON.TYPE names them. A `number` is a float. */
export type JsonKind = 'null' | 'boolean' | 'integer' | 'number' | 'string' | 'array' | 'object';

/**
 * A view of one value, and of the way to it from the root. It hides whether the value is text or a branch. It is good
 * until the command ends or the document changes; after a change, `JsonDocument.current` finds the value again.
 */
export class JsonNode {
  readonly depth: number;

  private constructor(
    readonly parent: JsonNode | undefined,
    /** Its place among its parent's children. */
    readonly position: number,
    /** The offsets below count from the start of the whole buffer that this lies in. */
    readonly memory: Slice,
    /** Where its name starts if it is a member, and otherwise `start`. */
    readonly nameStart: number,
    readonly start: number,
    readonly end: number,
    /** If it has one, its text is only a placeholder. */
    readonly branch: Branch | undefined,
    /** False if no array in its whole document has a type. */
    readonly mayHoldTypedArrays: boolean,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
  }

  static of({ text, hasTypedArrays }: StoredText, branch?: Branch): JsonNode {
    return new JsonNode(undefined, 0, text, text.start, text.start, text.end, branch, hasTypedArrays);
  }

  get kind(): JsonKind {
    const { opening } = this;
    if (opening === QUOTE) return 'string';
    if (opening === OPEN_OBJECT) return 'object';
    if (opensArray(opening)) return 'array';
    if (opening === LETTER_N) return 'null';
    if (opening === LETTER_T || opening === LETTER_F) return 'boolean';
    const { bytes } = this.memory;
    for (let at = this.start; at < this.end; at++) if (bytes[at] === POINT || bytes[at] === LETTER_E) return 'number';
    return 'integer';
  }

  get isObject(): boolean {
    return this.opening === OPEN_OBJECT;
  }

  get isArray(): boolean {
    return opensArray(this.opening);
  }

  get isContainer(): boolean {
    return opensContainer(this.opening);
  }

  get isNumber(): boolean {
    const { kind } = this;
    return kind === 'integer' || kind === 'number';
  }

  /** The type that FPHA gave this array. */
  get floatType(): FloatType | undefined {
    return floatTypeOf(this.opening);
  }

  /** Its canonical text, unless it is a branch. `JsonPrinter` prints any value. */
  get text(): Slice {
    return this.range(this.start, this.end);
  }

  /** A member's name as canonical text, with its quotes. */
  get quotedName(): Slice {
    return this.range(this.nameStart, this.start - 1);
  }

  /** A member's name in UTF-8. */
  get name(): Slice {
    return unquote(this.quotedName);
  }

  /** A string's UTF-8 bytes. */
  get string(): Slice {
    return unquote(this.text);
  }

  get boolean(): boolean {
    return this.opening === LETTER_T;
  }

  get number(): JsonNumber {
    const { text } = this;
    if (this.kind === 'integer') return BigInt(text.toInteger() ?? text.toString());
    return text.toShortDecimal() ?? Number(text.toString());
  }

  /** The memory that holds it. */
  get bytes(): number {
    return this.branch ? this.branch.bytes : this.end - this.start;
  }

  /** How many items or members it has. */
  get length(): number {
    if (this.branch) return this.branch.count;
    let count = 0;
    for (let child = this.firstChild; child; child = child.nextSibling) count++;
    return count;
  }

  get firstChild(): JsonNode | undefined {
    if (this.branch) return this.childAt(0);
    return this.isContainer && !closes(this.memory.bytes[this.start + 1])
      ? this.childInText(0, this.start + 1)
      : undefined;
  }

  get nextSibling(): JsonNode | undefined {
    const { parent } = this;
    if (!parent || parent.branch) return parent?.childAt(this.position + 1);
    return this.memory.bytes[this.end] === COMMA ? parent.childInText(this.position + 1, this.end + 1) : undefined;
  }

  childAt(position: number): JsonNode | undefined {
    const { branch } = this;
    if (branch) return position >= 0 && position < branch.count ? this.childInBranch(branch, position) : undefined;
    let child = this.firstChild;
    while (child && child.position !== position) child = child.nextSibling;
    return child;
  }

  /** `quotedName` is canonical text. A value that is no object has no members. */
  member(quotedName: Slice): JsonNode | undefined {
    if (!this.isObject) return undefined;
    if (this.branch) return this.childAt(this.branch.positionOf(quotedName));
    for (let child = this.firstChild; child; child = child.nextSibling) {
      const sameLength = child.start - 1 - child.nameStart === quotedName.length;
      if (sameLength && quotedName.standsAt(this.memory.view, child.nameStart)) return child;
    }
    return undefined;
  }

  private get opening(): number {
    return this.branch ? this.branch.opening : this.memory.bytes[this.start];
  }

  private childInText(position: number, nameStart: number): JsonNode {
    const { memory } = this;
    const start = this.isObject ? endOfString(memory.bytes, nameStart) + 1 : nameStart;
    const end = endOfValue(memory.bytes, start, this.end);
    return new JsonNode(this, position, memory, nameStart, start, end, undefined, this.mayHoldTypedArrays);
  }

  private childInBranch(branch: Branch, position: number): JsonNode {
    const { memory } = branch;
    const nameStart = branch.startOf(position);
    const start = this.isObject ? endOfString(memory.bytes, nameStart) + 1 : nameStart;
    const end = branch.endOf(position);
    return new JsonNode(
      this,
      position,
      memory,
      nameStart,
      start,
      end,
      branch.branchAt(position),
      this.mayHoldTypedArrays,
    );
  }

  private range(start: number, end: number): Slice {
    return new Slice(this.memory.bytes, this.memory.view, start, end);
  }
}
