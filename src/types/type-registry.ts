import { FormatError, Type } from '../rdb/format.ts';
import type { Reading } from '../rdb/input.ts';
import * as lazyModuleFormat from '../rdb/module-format.ts';
import type { Collection } from '../store/collection.ts';
import { TypeTags } from '../store/type-tags.ts';
import type { RdbSource, ValueType } from './value-type.ts';

export const unknownModule = (name: string): FormatError =>
  new FormatError(`it holds data of the module type ${name}, which Respite lacks or \`modules\` leaves out`);

/** The value types of one server. Whatever is not among them is an error. */
export class TypeRegistry {
  readonly tags = new TypeTags();
  readonly all: ValueType[] = [];
  private readonly eventsSparingValue = new Set<string>();

  /** `loadModule` may `add` the type of a module, when a file or a payload first names it. */
  constructor(
    types: readonly ValueType[],
    private readonly loadModule: (rdbName: string) => void = () => {},
  ) {
    for (const type of types) this.add(type);
  }

  of(value: Collection): ValueType {
    return this.tags.typeOf(this.tags.tagOf(value)) as ValueType;
  }

  /** Whether an event changes what a client watches or caches. */
  changesValue(event: string): boolean {
    return !this.eventsSparingValue.has(event);
  }

  /** Reads the value that follows a type byte. The collection may be empty. */
  read(typeByte: number, source: RdbSource): Reading<Collection> {
    if (typeByte === Type.module || typeByte === Type.moduleDraft) return this.readModuleValue(typeByte, source);
    const type = this.all.find(({ rdb }) => typeByte in rdb.readers);
    if (!type) throw new FormatError(`a value has the unknown type ${typeByte}`);
    return type.rdb.readers[typeByte](source);
  }

  private *readModuleValue(typeByte: number, source: RdbSource): Reading<Collection> {
    const { name, version } = lazyModuleFormat.moduleIdOf(yield* source.input.step(() => source.input.unsigned()));
    this.loadModule(name);
    const form = this.all.find(({ rdb }) => rdb.module?.name === name)?.rdb.module;
    if (!form || typeByte === Type.moduleDraft) throw unknownModule(name);
    return yield* form.read(source, version);
  }

  add(type: ValueType): void {
    this.tags.add(type);
    this.all.push(type);
    for (const event of type.events.sparingValue ?? []) this.eventsSparingValue.add(event);
  }
}
