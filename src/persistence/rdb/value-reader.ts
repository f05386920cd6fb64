import type { RdbInput, Reading } from '../../rdb/input.ts';
import { StringHolder } from '../../rdb/string-holder.ts';
import type { RdbFormat } from '../../rdb/versions.ts';
import type { Collection, CollectionContext } from '../../store/collection.ts';
import type { TypeRegistry } from '../../types/type-registry.ts';
import type { RdbSource } from '../../types/value-type.ts';

/** Reads collections through their types' readers. Each rebuilds its value piece by piece, so none can be malformed. */
export class ValueReader implements RdbSource {
  readonly blob = new StringHolder();
  readonly first = new StringHolder();
  readonly second = new StringHolder();

  constructor(
    readonly input: RdbInput,
    readonly format: RdbFormat,
    readonly context: CollectionContext<string>,
    private readonly types: TypeRegistry,
  ) {}

  /** The collection may be empty. */
  read(type: number): Reading<Collection> {
    return this.types.read(type, this);
  }
}
