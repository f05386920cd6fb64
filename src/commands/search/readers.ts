// Opening a key may pack another, and the memory of that one is then reused. So a content keeps only its key's name, and
// looks the value up each time.

import { messageOf } from '../../base/errors.ts';
import { writeLatin1 } from '../../bytes/digits.ts';
import { Slice } from '../../bytes/slice.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Content, ContentReader, SourceValue } from '../../search/documents.ts';
import type { ContentReaders } from '../../search/indexes.ts';
import type { Collection, CollectionClass } from '../../store/collection.ts';
import type { Database } from '../../store/database.ts';
import { HashValue } from '../../types/hash/hash.ts';
import { JsonDocument } from '../../types/json/document.ts';
import type { JsonNode } from '../../types/json/node.ts';
import { parsePath } from '../../types/json/path/parse.ts';
import { allMatches } from '../../types/json/path/select.ts';
import type { JsonPath } from '../../types/json/path/tree.ts';
import { JsonPrinter } from '../../types/json/printer.ts';

const LONGEST_USUAL_NAME = 256;
const REMEMBERED_PATHS = 1000;
const LONGEST_REMEMBERED_PATH = 1000;
/** From this dialect on, a path gives an array of all its matches. */
const ALL_MATCHES_DIALECT = 3;

abstract class KeyContent<Value extends Collection> {
  constructor(
    protected readonly engine: Engine,
    protected readonly db: Database,
    private readonly key: Slice,
    private readonly Class: CollectionClass<Value>,
  ) {}

  get exists(): boolean {
    const entry = this.db.keys.findEvenIfExpired(this.key);
    return entry !== undefined && this.db.collections.holds(entry, this.Class);
  }

  deadline(): number | undefined {
    const entry = this.db.keys.findEvenIfExpired(this.key);
    const ofKey = Number((entry && this.db.keys.deadlineOf(entry)) ?? Infinity);
    const deadline = Math.min(ofKey, this.value()?.nextMemberDeadline ?? Infinity);
    return deadline === Infinity ? undefined : deadline;
  }

  protected value(): Value | undefined {
    const { keys, collections } = this.db;
    const entry = keys.findEvenIfExpired(this.key);
    return entry && collections.holds(entry, this.Class) ? collections.of(entry, this.Class) : undefined;
  }

  protected copy(bytes: Slice): string {
    this.engine.heap.ensureRoomFor(bytes.length);
    return bytes.toString();
  }
}

class HashContent extends KeyContent<HashValue> implements Content {
  constructor(
    private readonly reader: HashReader,
    db: Database,
    key: Slice,
  ) {
    super(reader.engine, db, key, HashValue);
  }

  values(identifier: string): SourceValue[] {
    const text = this.text(identifier);
    return text === undefined ? [] : [text];
  }

  text(identifier: string): string | undefined {
    const value = this.value()?.get(this.reader.bytesOf(identifier));
    return value && this.copy(value);
  }

  all(): [string, string][] {
    const fields: [string, string][] = [];
    this.value()?.forEach((field, value) => void fields.push([this.copy(field), this.copy(value)]));
    return fields;
  }
}

class HashReader implements ContentReader {
  private readonly name = Slice.allocate(LONGEST_USUAL_NAME);

  constructor(readonly engine: Engine) {}

  open(db: Database, key: Slice): Content | undefined {
    this.engine.keyspace.packCold();
    const content = new HashContent(this, db, key);
    return content.exists ? content : undefined;
  }

  faultOf(): undefined {}

  /** Borrowed until the next call. A new buffer would cost more than finding the field does. */
  bytesOf(identifier: string): Slice {
    const { name } = this;
    if (identifier.length > LONGEST_USUAL_NAME) return Slice.from(identifier);
    writeLatin1(name.bytes, 0, identifier);
    return name.point(name.bytes, name.view, 0, identifier.length);
  }
}

class JsonContent extends KeyContent<JsonDocument> implements Content {
  constructor(
    private readonly reader: JsonReader,
    db: Database,
    key: Slice,
  ) {
    super(reader.engine, db, key, JsonDocument);
  }

  values(identifier: string): SourceValue[] {
    return this.select(identifier).map((node) => this.sourceOf(node, true));
  }

  text(identifier: string, dialect: number): string | undefined {
    const matches = this.select(identifier);
    const [first] = matches;
    if (!first) return undefined;
    if (dialect >= ALL_MATCHES_DIALECT) return this.copy(this.reader.printer.print(matches));
    if (first.kind === 'null') return undefined;
    if (first.kind === 'boolean') return first.boolean ? '1' : '0';
    return this.copy(first.kind === 'string' ? first.string : this.reader.printer.print(first));
  }

  all(dialect: number): [string, string][] {
    const root = this.value()?.root;
    return root ? [['$', this.copy(this.reader.printer.print(dialect >= ALL_MATCHES_DIALECT ? [root] : root))]] : [];
  }

  /** A name that is no JSONPath, such as that of an unknown field, matches nothing. */
  private select(identifier: string): JsonNode[] {
    const path = identifier.startsWith('$') && this.reader.pathOf(identifier);
    const document = this.value();
    return document && typeof path === 'object' ? allMatches(path, document, this.engine.heap) : [];
  }

  private sourceOf(node: JsonNode, opensArray: boolean): SourceValue {
    const { kind } = node;
    if (kind === 'string') return this.copy(node.string);
    if (kind === 'integer' || kind === 'number') return Number(node.number);
    if (kind === 'boolean') return node.boolean;
    if (kind === 'null') return null;
    if (kind === 'object' || !opensArray) return { object: true };
    const items: SourceValue[] = [];
    for (let item = node.firstChild; item; item = item.nextSibling) {
      if (items.push(this.sourceOf(item, false)) % 2 ** 16 === 0) this.engine.heap.ensureRoomFor(items.length * 16);
    }
    return items;
  }
}

class JsonReader implements ContentReader {
  readonly printer = new JsonPrinter();
  private readonly paths = new Map<string, JsonPath | string>();

  constructor(readonly engine: Engine) {}

  open(db: Database, key: Slice): Content | undefined {
    this.engine.keyspace.packCold();
    const content = new JsonContent(this, db, key);
    return content.exists ? content : undefined;
  }

  faultOf(identifier: string): string | undefined {
    const path = this.pathOf(identifier);
    return typeof path === 'string' ? path : undefined;
  }

  /** The path, or what is wrong with it. */
  pathOf(identifier: string): JsonPath | string {
    let path = this.paths.get(identifier);
    if (path !== undefined) return path;
    try {
      path = parsePath(Slice.from(identifier));
    } catch (error) {
      path = messageOf(error);
    }
    if (this.paths.size === REMEMBERED_PATHS) this.paths.clear();
    if (identifier.length <= LONGEST_REMEMBERED_PATH) this.paths.set(identifier, path);
    return path;
  }
}

export const readersFor = (engine: Engine): ContentReaders => ({
  HASH: new HashReader(engine),
  JSON: new JsonReader(engine),
});
