import type { Slice } from '../../bytes/slice.ts';
import { FormatError, Type } from '../../rdb/format.ts';
import { ListpackBuilder } from '../../rdb/listpack.ts';
import type { RdbOutput } from '../../rdb/output.ts';
import { canHold, type RdbFormat } from '../../rdb/versions.ts';
import type { Database } from '../../store/database.ts';
import type { Entry } from '../../store/records.ts';
import type { TypeRegistry } from '../../types/type-registry.ts';
import type { RdbTarget } from '../../types/value-type.ts';

/** Writes values in the forms that Redis gives their encodings, so that they load with the same encodings. */
export class ValueWriter implements RdbTarget {
  readonly listpack = new ListpackBuilder();
  private key: Slice | undefined = undefined;

  constructor(
    readonly output: RdbOutput,
    public format: RdbFormat,
    private readonly types: TypeRegistry,
  ) {}

  /** Writes the type, the key if one is given, and the value. */
  write(db: Database, entry: Entry, key?: Slice): void {
    this.key = key;
    const collection = db.collections.ofAnyType(entry);
    if (collection) {
      const type = this.types.of(collection);
      const needed = collection.rdbVersionNeeded;
      if (needed !== undefined && !canHold(this.format, needed)) {
        const name = JSON.stringify(db.keys.nameOf(entry).toString());
        throw new FormatError(
          `the ${type.name} ${name} needs RDB ${needed}, and RDB ${this.format.version} is written`,
        );
      }
      this.listpack.reset();
      return type.rdb.write(collection, this);
    }
    this.begin(Type.string);
    this.output.string(db.strings.of(entry));
  }

  begin(type: number): void {
    this.output.byte(type);
    if (this.key) this.output.string(this.key);
  }
}
