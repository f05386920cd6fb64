// A small document is one canonical text (`text.ts`), which the store packs into its key's record. A large one is a tree
// of branches (`branch.ts`) with such texts as its leaves. An edit writes anew only the text that holds the value, so its
// cost does not grow with the document.

import { NO_MEMORY } from '../../bytes/buffer-pool.ts';
import { Slice } from '../../bytes/slice.ts';
import { Collection, type CollectionContext } from '../../store/collection.ts';
import { BUFFER_OBJECTS, COLLECTION_OBJECTS } from '../shared/object-sizes.ts';
import { Branch, isBranchText, Totals } from './branch.ts';
import { type FloatType, widened } from './floats.ts';
import { longestTextAt } from './limits.ts';
import { JsonNode } from './node.ts';
import { CLOSE_ARRAY, CLOSE_OBJECT, COLON, COMMA, flatText, OPEN_ARRAY, type StoredText } from './text.ts';
import { TextBuffer } from './text-buffer.ts';

export const JSON_EVENTS = [
  ...['json.set', 'json.mset', 'json.merge', 'json.del', 'json.clear', 'json.toggle', 'json.strappend'],
  ...['json.numincrby', 'json.nummultby', 'json.numpowby'],
  ...['json.arrappend', 'json.arrinsert', 'json.arrpop', 'json.arrtrim'],
] as const;
export type JsonEvent = (typeof JSON_EVENTS)[number];

/** What a branch takes on the heap, with its buffer and its tables. */
export const BRANCH_OBJECTS = 600 + BUFFER_OBJECTS;

/** The packed form of a document is its text, with this byte after it if it has typed arrays. No text ends with it. */
const TYPED_MARK = 1;

function unpacked(packed: Slice): StoredText {
  const hasTypedArrays = packed.at(packed.length - 1) === TYPED_MARK;
  return { text: hasTypedArrays ? packed.range(0, packed.length - 1) : packed, hasTypedArrays };
}

/** Reads a packed document where it lies. */
export const viewOfPacked = (packed: Slice) => ({ root: JsonNode.of(unpacked(packed)), textBytes: packed.length });

/** The packed form of a document with this value, if that is the text itself. */
export const asPacked = ({ text, hasTypedArrays }: StoredText): Slice | undefined =>
  hasTypedArrays || isBranchText(text, 0) ? undefined : text;

/** The methods that edit take nodes that are current. They check no limit. */
export class JsonDocument extends Collection<JsonEvent> {
  /** Without a branch: the text, and room for `TYPED_MARK`. */
  private memory = NO_MEMORY;
  private length = 0;
  private tree: { readonly root: Branch; readonly totals: Totals } | undefined = undefined;
  /** Once set, it stays so until the root is replaced. */
  private hasTypedArrays = false;

  constructor(private readonly context: CollectionContext) {
    super();
  }

  get root(): JsonNode {
    return JsonNode.of(
      { text: this.memory.range(0, this.length), hasTypedArrays: this.hasTypedArrays },
      this.tree?.root,
    );
  }

  get textBytes(): number {
    return this.tree ? this.tree.totals.textBytes : this.length;
  }

  get size(): number {
    return 1;
  }

  get bytes(): number {
    if (this.tree) return this.tree.totals.memoryBytes;
    return this.length > longestTextAt(0) ? this.memory.length : this.length;
  }

  get overhead(): number {
    return COLLECTION_OBJECTS + (this.tree ? this.tree.totals.branches * BRANCH_OBJECTS : BUFFER_OBJECTS);
  }

  get encoding(): string {
    return 'raw';
  }

  clone(): JsonDocument {
    const copy = new JsonDocument(this.context);
    const text = new TextBuffer('document', Infinity);
    appendStored(text, this.root);
    copy.hasTypedArrays = this.hasTypedArrays;
    copy.storeRoot(text.content);
    return copy;
  }

  pack(): Slice | undefined {
    if (this.tree) return undefined;
    this.memory.bytes[this.length] = TYPED_MARK;
    return this.memory.range(0, this.length + Number(this.hasTypedArrays));
  }

  unpack(packed: Slice): void {
    this.setRoot(unpacked(packed));
  }

  release(): void {
    this.context.buffers.retire(this.memory);
    this.memory = NO_MEMORY;
  }

  /** Follows the names and indexes that led to a node before the document changed. */
  current(node: JsonNode): JsonNode | undefined {
    if (!node.parent) return this.root;
    const parent = this.current(node.parent);
    if (node.start > node.nameStart) return parent?.member(node.quotedName);
    return parent?.isArray ? parent.childAt(node.position) : undefined;
  }

  setRoot(value: StoredText): void {
    this.hasTypedArrays = value.hasTypedArrays;
    this.storeRoot(value.text);
  }

  replace(node: JsonNode, value: StoredText): void {
    if (!node.parent) return this.setRoot(value);
    this.hasTypedArrays ||= value.hasTypedArrays;
    const target = this.widenFor(node.parent, [value]) ? (this.current(node) as JsonNode) : node;
    if (target.parent?.branch) target.parent.branch.replace(target.position, value.text);
    else this.splice(target, target.start, target.end, value.text);
  }

  /** The object must lack the name. */
  addMember(object: JsonNode, quotedName: Slice, value: StoredText): void {
    this.hasTypedArrays ||= value.hasTypedArrays;
    if (object.branch) return object.branch.addMember(quotedName, value.text);
    const member = new TextBuffer();
    if (object.firstChild) member.byte(COMMA);
    member.append(quotedName);
    member.byte(COLON);
    member.append(value.text);
    this.splice(object, object.end - 1, object.end - 1, member.content);
  }

  /** As in Redis, the last member takes its place. */
  removeMember(member: JsonNode): void {
    const object = member.parent as JsonNode;
    if (object.branch) return object.branch.removeMember(member.position);
    let last = member;
    for (let next = last.nextSibling; next; next = next.nextSibling) last = next;
    if (last === member)
      return this.splice(object, member.nameStart - Math.sign(member.position), member.end, NO_MEMORY);
    const rest = new TextBuffer();
    rest.appendRange(object.memory, last.nameStart, last.end);
    rest.appendRange(object.memory, member.end, last.nameStart - 1);
    this.splice(object, member.nameStart, last.end, rest.content);
  }

  insertItems(into: JsonNode, position: number, values: readonly StoredText[]): void {
    const array = this.widenFor(into, values) ? (this.current(into) as JsonNode) : into;
    const texts = values.map(({ text }) => text);
    if (array.branch) return array.branch.insertItems(position, texts);
    const next = array.childAt(position);
    const items = new TextBuffer();
    for (const text of texts) {
      if (items.length > 0 || (!next && position > 0)) items.byte(COMMA);
      items.append(text);
    }
    if (next) items.byte(COMMA);
    const at = next ? next.start : array.end - 1;
    this.splice(array, at, at, items.content);
  }

  /** Removes the items from `first` up to `end`, or those among them for which `isRemoved` holds. */
  removeItems(array: JsonNode, first: number, end: number, isRemoved = (_position: number) => true): void {
    if (array.branch) array.branch.removeItems(first, end, isRemoved);
    else {
      const kept = new TextBuffer();
      for (let item = array.firstChild; item; item = item.nextSibling) {
        if (item.position >= first && item.position < end && isRemoved(item.position)) continue;
        if (kept.length > 0) kept.byte(COMMA);
        kept.append(item.text);
      }
      this.splice(array, array.start + 1, array.end - 1, kept.content);
    }
    // An empty array has no type in an RDB file, so it has none here.
    const shortened = array.floatType && (this.current(array) as JsonNode);
    if (shortened && !shortened.firstChild) this.replace(shortened, flatText(Slice.from('[]'), 1));
  }

  /** Gives a typed array a type that also holds these values, or none. Returns whether that changed the document. */
  private widenFor(container: JsonNode, values: readonly StoredText[]): boolean {
    let type: FloatType | undefined = container.floatType;
    for (let index = 0; type && index < values.length; index++) {
      const value = JsonNode.of(values[index]);
      type = value.kind === 'number' ? widened(type, Number(value.number)) : undefined;
    }
    if (type === container.floatType) return false;
    const opening = type?.opening ?? OPEN_ARRAY;
    if (container.branch) container.branch.opening = opening;
    else this.splice(container, container.start, container.start + 1, Slice.from(Buffer.of(opening)));
    return true;
  }

  /** Replaces a stretch of the text that `node` lies in. */
  private splice(node: JsonNode, start: number, end: number, insertion: Slice): void {
    let leaf = node;
    while (leaf.parent && !leaf.parent.branch) leaf = leaf.parent;
    const { text } = leaf;
    const length = text.length - (end - start) + insertion.length;
    const memory = this.context.buffers.take(length);
    memory.write(text.range(0, start - text.start));
    memory.write(insertion, start - text.start);
    memory.write(text.range(end - text.start), start - text.start + insertion.length);
    if (leaf.parent?.branch) leaf.parent.branch.replace(leaf.position, memory.range(0, length));
    else this.storeRoot(memory.range(0, length));
    this.context.buffers.giveBack(memory);
  }

  /** The old memory is retired and not overwritten, because nodes from before still read their names in it. */
  private storeRoot(text: Slice): void {
    this.release();
    if (isBranchText(text, 0)) {
      const totals = new Totals(this.context.random);
      this.tree = { root: Branch.from(text, 0, totals), totals };
      this.length = 0;
    } else {
      this.tree = undefined;
      this.length = text.length;
      this.memory = this.context.buffers.take(text.length + 1);
      this.memory.write(text);
    }
  }
}

/** Appends a value's canonical text, with the types of its arrays. */
function appendStored(text: TextBuffer, node: JsonNode): void {
  if (!node.branch) return text.append(node.text);
  text.byte(node.branch.opening);
  for (let child = node.firstChild; child; child = child.nextSibling) {
    if (child.position > 0) text.byte(COMMA);
    text.appendRange(child.memory, child.nameStart, child.start);
    appendStored(text, child);
  }
  text.byte(node.isObject ? CLOSE_OBJECT : CLOSE_ARRAY);
}
