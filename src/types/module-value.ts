import { ensure, Type } from '../rdb/format.ts';
import type { Reading } from '../rdb/input.ts';
import { type ModuleId, ModuleInput, ModuleOutput, numberOfModule } from '../rdb/module-format.ts';
import type { Collection, CollectionContext } from '../store/collection.ts';
import type { RdbForm, RdbTarget } from './value-type.ts';

/** `version` is the one that is written, and the newest that is read. */
export interface ModuleValue<Value> extends ModuleId {
  read(input: ModuleInput, context: CollectionContext<string>, version: number): Reading<Value>;
  write(value: Value, output: ModuleOutput, target: RdbTarget): void;
}

/** The RDB form of a type that is a module's in Redis. */
export function moduleValue<Value extends Collection>(form: ModuleValue<Value>): RdbForm<Value> {
  const { name } = form;
  return {
    readers: {},
    module: {
      name,
      *read({ input, context }, version) {
        ensure(
          version <= form.version,
          `it holds ${name} in version ${version}, and Respite reads up to ${form.version}`,
        );
        const series = new ModuleInput(input);
        const value = yield* form.read(series, context, version);
        yield* series.step(() => series.end());
        return value;
      },
    },
    write(value, target) {
      const series = new ModuleOutput(target.output);
      target.begin(Type.module);
      target.output.length(numberOfModule(form));
      form.write(value, series, target);
      series.end();
    },
  };
}
