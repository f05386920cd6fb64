import { ConfigurationError, ReplyError } from '../base/errors.ts';
import type { Slice } from '../bytes/slice.ts';
import type { Args } from '../resp/args.ts';
import { NameIndex } from '../resp/name-index.ts';
import { Command } from './command.ts';
import { DocsIndex } from './command-docs.ts';
import {
  type CommandDefinition,
  type CommandFamily,
  type CommandFolder,
  type DebugAction,
  topNameOf,
} from './definition.ts';
import type { Dialect } from './dialects/dialect.ts';
import { type CommandGroup, CommandGroups } from './groups.ts';
import { ModuleCommand } from './module-command.ts';
import type { Module, Modules } from './modules.ts';

/** An error quotes this much of a request at most. */
const QUOTED_BYTES = 128;

function byFullName(names: NameIndex<Command>, fullName: string): Command | undefined {
  const [name, subcommand, excess] = fullName.split('|', 3);
  const command = names.get(name);
  if (excess !== undefined) return undefined;
  return subcommand === undefined ? command : command?.subcommands?.get(subcommand);
}

/** The commands of one server. Most servers use few of them, so each is loaded and set up when it is first named. */
export class CommandTable {
  /** Those that have not been loaded are missing from both indexes. */
  private readonly offeredNames = new NameIndex<Command>();
  /** The same as they were before `rename-command`, and those that the emulated release lacks. */
  private readonly originalNames = new NameIndex<Command>();
  private readonly knownGroups = new CommandGroups();
  private docsIndex: DocsIndex | undefined;
  private readonly moduleFamilies: CommandFamily[] = [];
  /** The folders' names that are not in the indexes yet. */
  private readonly unloaded: Set<string>;

  /** `afterLoading` runs when a request has had to wait for its command's code. */
  constructor(
    private readonly folders: readonly CommandFolder[],
    private readonly dialect: Dialect,
    private readonly modules?: Modules,
    private readonly afterLoading = (): void => {},
  ) {
    this.unloaded = new Set(folders.flatMap(({ names }) => names));
  }

  /** Top-level commands, under the names that clients use. */
  get names(): NameIndex<Command> {
    this.loadAll();
    return this.offeredNames;
  }

  get groups(): CommandGroups {
    this.loadAll();
    return this.knownGroups;
  }

  /** A module has the same commands under every release. */
  addModuleFamilies(module: Module, families: readonly CommandFamily[]): void {
    const definitions = families.flatMap(({ commands }) => commands);
    this.moduleFamilies.push(...families);
    this.addFamilies(families, () => true, module);
    this.knownGroups.addModuleCategories(definitions.flatMap(({ categories = [] }) => categories));
  }

  /** Built on first use, so that a start pays nothing for it. */
  get docs(): DocsIndex {
    this.loadAll();
    this.docsIndex ??= new DocsIndex(this.families.flatMap(({ docs }) => docs?.() ?? []));
    return this.docsIndex;
  }

  get debugActions(): DebugAction[] {
    return this.families.flatMap(({ debugActions = [] }) => debugActions);
  }

  /** By its full name, such as `get` or `client|id`. */
  get(fullName: string): Command | undefined {
    this.load(fullName.split('|', 1)[0]);
    return byFullName(this.offeredNames, fullName);
  }

  /** Like `get`, whatever `rename-command` has done. */
  original(fullName: string): Command | undefined {
    this.load(fullName.split('|', 1)[0]);
    return byFullName(this.originalNames, fullName);
  }

  /** The empty name takes the command away from clients. */
  rename(name: string, newName: string): void {
    const command = this.names.get(name);
    if (!command) throw new ConfigurationError('there is no such command to rename');
    this.offeredNames.delete(name);
    command.renamed = true;
    if (newName === '') return;
    if (this.offeredNames.get(newName)) throw new ConfigurationError('another command has the new name');
    this.offeredNames.set(newName, command);
  }

  /** Every command, each followed by its subcommands. With `names`, only those that clients can reach. */
  all(names = this.originalNames): Command[] {
    this.loadAll();
    return this.loaded(names);
  }

  /** Like `all`, without the commands that nothing has asked for, which have no statistics yet. */
  loaded(names = this.originalNames): Command[] {
    return names.values().flatMap((command) => [command, ...(command.subcommands?.values() ?? [])]);
  }

  /** The command that a request names. A log that Redis wrote has new names too, so those count after the original ones. */
  find(args: Args, byOriginalName = false): Command | undefined {
    const name = args.at(0);
    const command = (byOriginalName ? this.originalNames.find(name) : undefined) ?? this.offeredNames.find(name);
    if (!command && this.loadForRequest(name)) return this.find(args, byOriginalName);
    if (!command) return byOriginalName ? this.findByLoggedName(name) : undefined;
    return command.subcommands && args.count > 1 ? command.subcommands.find(args.at(1)) : command;
  }

  /** Why `find` found nothing. */
  unknown(args: Args): ReplyError {
    const quoted = (index: number, room = QUOTED_BYTES): string => {
      const word = args.at(index);
      return `'${word.range(0, Math.min(word.length, room)).toString().split('\0', 1)[0]}'`;
    };
    if (this.offeredNames.find(args.at(0))) {
      return new ReplyError(`ERR unknown subcommand ${quoted(1)}. Try ${args.at(0).toString().toUpperCase()} HELP.`);
    }
    if (args.count === 1) return new ReplyError(`ERR unknown command ${quoted(0)}`);
    let beginning = '';
    for (let index = 1; index < args.count && beginning.length < QUOTED_BYTES; index++) {
      beginning += `${quoted(index, QUOTED_BYTES - beginning.length)} `;
    }
    return new ReplyError(`ERR unknown command ${quoted(0)}, with args beginning with: ${beginning}`);
  }

  /** Search logs its commands with an underscore before their names. To a client, those names are unknown. */
  private findByLoggedName(name: Slice): Command | undefined {
    return name.length > 4 && name.range(0, 4).is('_FT.') ? this.originalNames.find(name.range(1)) : undefined;
  }

  private get families(): CommandFamily[] {
    return [...this.folders.flatMap(({ families }) => families()), ...this.moduleFamilies];
  }

  private loadForRequest(name: Slice): boolean {
    if (name.length > QUOTED_BYTES || !this.load(name.toString())) return false;
    this.afterLoading();
    return true;
  }

  private loadAll(): void {
    for (const name of this.unloaded) this.load(name);
    this.modules?.loadAll();
  }

  /** Returns whether it loaded anything. */
  private load(anyCase: string): boolean {
    const name = anyCase.toUpperCase();
    if (!this.unloaded.has(name)) return this.modules?.loadForCommand(anyCase) ?? false;
    const families = this.folders.flatMap((folder) => (folder.names.includes(name) ? folder.families() : []));
    this.unloaded.delete(name);
    this.addFamilies(families, (definition) => topNameOf(definition) === name);
    return true;
  }

  private addFamilies(
    families: readonly CommandFamily[],
    isWanted: (definition: CommandDefinition) => boolean,
    module?: Module,
  ): void {
    const isOffered = ({ since }: CommandDefinition): boolean => module !== undefined || this.dialect.has(since);
    const subcommands: [CommandDefinition, CommandGroup][] = [];
    for (const { group, newGroup, commands } of families) {
      if (newGroup) this.knownGroups.add(group, newGroup, commands.some(isOffered));
      for (const definition of commands.filter(isWanted)) {
        if (definition.name.includes(' ')) subcommands.push([definition, group]);
        else this.add(definition, group, isOffered(definition), module);
      }
    }
    // These come last, because a family may add subcommands to another's container.
    for (const [definition, group] of subcommands) this.add(definition, group, isOffered(definition), module);
  }

  private add(definition: CommandDefinition, group: CommandGroup, offered: boolean, module?: Module): void {
    const name = topNameOf(definition);
    if (name === definition.name) {
      const command = this.create(definition, group, undefined, module);
      this.originalNames.set(name, command);
      if (offered) this.offeredNames.set(name, command);
      return;
    }
    const parent = this.originalNames.get(name);
    if (!parent) throw new Error(`${definition.name} has no container`);
    if (!offered) return;
    parent.subcommands ??= new NameIndex();
    parent.subcommands.set(definition.name.slice(name.length + 1), this.create(definition, group, parent, module));
  }

  private create(definition: CommandDefinition, group: CommandGroup, parent?: Command, module?: Module): Command {
    if (module) return new ModuleCommand(module, definition, group, parent, this.dialect, this.knownGroups);
    return new Command(definition, group, parent, this.dialect, this.knownGroups);
  }
}
