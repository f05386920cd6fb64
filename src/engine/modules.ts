import { Hook } from '../base/hook.ts';
import type { Reading } from '../rdb/input.ts';
import type { ModuleId, ModuleInput, ModuleOutput } from '../rdb/module-format.ts';
import type { ValueType } from '../types/value-type.ts';
import type { Call } from './call.ts';
import type { ConfigValues } from './config/config.ts';
import type { CommandFamily } from './definition.ts';
import { MODULES_SINCE, type ModuleName } from './dialects/dialect.ts';
import { dialectOf } from './dialects/releases.ts';

// Redis ships JSON, search and some other types as modules. Respite has its own versions of them, and most users need
// none. So a server knows at first only their names, and loads one when a command or a file first asks for it.

/** What is known of a module before it is loaded. */
export interface Module {
  /** As the `modules` parameter spells it. */
  readonly id: ModuleName;
  /** What MODULE LIST tells. */
  readonly name: string;
  readonly version: number;
  /** The names of its commands start with one of these, in lower case. */
  readonly prefixes: readonly string[];
  /** Whether COMMAND and errors spell its commands in upper case, as for search and vector sets. */
  readonly upperCaseCommands?: boolean;
  /** The names under which its data stands in an RDB file. */
  readonly rdbNames: readonly string[];
  load(): ModuleContent;
}

export interface ModuleContent {
  readonly types: readonly ValueType[];
  readonly families: readonly CommandFamily[];
  /** For a module that listens to the server, or keeps data outside the keyspace. */
  start?(engine: Call['engine']): void;
}

/** A module's data that belongs to no key, such as the definitions of search indexes, as a record of an RDB file. */
export interface KeylessRecord extends ModuleId {
  /** When Redis expects it. The file states this, and the record may stand anywhere. */
  readonly when: 'before keys' | 'after keys';
  /** An empty one is not written, so that a server without the module can read the file. */
  isEmpty(): boolean;
  write(output: ModuleOutput): void;
  /** Changes nothing. What it returns is called once the file's keys have replaced the server's. */
  read(input: ModuleInput): Reading<() => void>;
}

export function mayHaveCommand({ prefixes }: Module, name: string): boolean {
  const lowerCase = name.toLowerCase();
  return prefixes.some((prefix) => lowerCase.startsWith(prefix));
}

export const isModuleEnabled = ({ modules, emulate }: ConfigValues, id: ModuleName): boolean =>
  modules === 'default' ? dialectOf(emulate).has(MODULES_SINCE) : modules.includes(id);

/** The modules that one server has. Each `load` method returns whether it loaded anything. */
export class Modules {
  /** Runs once a module's types and commands are in place. */
  readonly loaded = new Hook<[module: Module]>();
  /** Those of the modules that are loaded. */
  readonly records: KeylessRecord[] = [];
  private unloaded: readonly Module[];

  constructor(
    readonly enabled: readonly Module[],
    private readonly add: (module: Module, content: ModuleContent) => void,
  ) {
    this.unloaded = enabled;
  }

  loadAll(): boolean {
    return this.loadWhere(() => true);
  }

  loadForCommand(name: string): boolean {
    return this.loadWhere((module) => mayHaveCommand(module, name));
  }

  loadForRdbName(name: string): boolean {
    return this.loadWhere(({ rdbNames }) => rdbNames.includes(name));
  }

  recordNamed(name: string): KeylessRecord | undefined {
    this.loadForRdbName(name);
    return this.records.find((record) => record.name === name);
  }

  private loadWhere(isWanted: (module: Module) => boolean): boolean {
    const wanted = this.unloaded.filter(isWanted);
    this.unloaded = this.unloaded.filter((module) => !wanted.includes(module));
    for (const module of wanted) {
      this.add(module, module.load());
      this.loaded.run(module);
    }
    return wanted.length > 0;
  }
}
