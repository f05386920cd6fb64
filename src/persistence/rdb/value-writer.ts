import { Slice } from '../../bytes/slice.ts';
import { FormatError, Type } from '../../rdb/format.ts';
import { ListpackBuilder } from '../../rdb/listpack.ts';
import type { RdbOutput } from '../../rdb/output.ts';
import { canHold, type RdbFormat } from '../../rdb/versions.ts';
import type { Database } from '../../store/database.ts';
import type { Entry } from '../../store/records.ts';
import type { TypeRegistry } from '../../types/type-registry.ts';
import type { RdbTarget } from '../../types/value-type.ts';
import { describeKey } from './describe-key.ts';

/** Writes values in the forms that Redis gives their encodings, so that they load with the same encodings. */
export class ValueWriter implements RdbTarget {
  readonly listpack = new ListpackBuilder();
  key = new Slice();
  isPayload = false;

  constructor(
    readonly output: RdbOutput,
    public format: RdbFormat,
    private readonly types: TypeRegistry,
  ) {}

  /** Writes the type, the key if one is given, and the value. */
  write(db: Database, entry: Entry, key?: Slice): void {
    this.key = key ?? db.keys.nameOf(entry);
    this.isPayload = !key;
    const collection = db.collections.ofAnyType(entry);
    if (collection) {
      this.ensureWritable(db, entry, collection.rdbVersionNeeded);
      this.listpack.reset();
      return this.types.of(collection).rdb.write(collection, this);
    }
    this.begin(Type.string);
    this.output.string(db.strings.of(entry));
  }

  begin(type: number): void {
    this.output.byte(type);
    if (!this.isPayload) this.output.string(this.key);
  }

  /** Under `emulate`, a file or a primary can have brought a value that the release has no form for. */
  private ensureWritable(db: Database, entry: Entry, needed: number | undefined): void {
    if (needed === undefined || canHold(this.format, needed)) return;
    const key = describeKey(db, db.keys.nameOf(entry));
    throw new FormatError(`${key} needs RDB ${needed}, and cannot be written as RDB ${this.format.version}`);
  }
}
