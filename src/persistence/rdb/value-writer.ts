import type { Slice } from '../../bytes/slice.ts';
import { Type } from '../../rdb/format.ts';
import { ListpackBuilder } from '../../rdb/listpack.ts';
import type { RdbOutput } from '../../rdb/output.ts';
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
    private readonly types: TypeRegistry,
  ) {}

  /** Writes the type, the key if one is given, and the value. */
  write(db: Database, entry: Entry, key?: Slice): void {
    this.key = key;
    const collection = db.collections.ofAnyType(entry);
    if (collection) {
      this.listpack.reset();
      return this.types.of(collection).rdb.write(collection, this);
    }
    this.begin(Type.string);
    this.output.string(db.strings.of(entry));
  }

  begin(type: number): void {
    this.output.byte(type);
    if (this.key) this.output.string(this.key);
  }
}
