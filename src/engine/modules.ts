import { Hook } from '../base/hook.ts';
import type { ValueType } from '../types/value-type.ts';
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
