import { ConfigurationError, ReplyError } from '../base/errors.ts';
import type { Args } from '../resp/args.ts';
import { NameIndex } from '../resp/name-index.ts';
import { Command } from './command.ts';
import { DocsIndex } from './command-docs.ts';
import type { CommandDefinition, CommandFamily, CommandGroup, DebugAction } from './definition.ts';
import type { Dialect } from './dialects/dialect.ts';

/** An error quotes this much of a request at most. */
const QUOTED_BYTES = 128;

function byFullName(names: NameIndex<Command>, fullName: string): Command | undefined {
  const [name, subcommand, excess] = fullName.split('|', 3);
  const command = names.get(name);
  if (excess !== undefined) return undefined;
  return subcommand === undefined ? command : command?.subcommands?.get(subcommand);
}

/** The commands of one server. */
export class CommandTable {
  /** Top-level commands, under the names that clients use. */
  readonly names = new NameIndex<Command>();
  /** The same as they were before `rename-command`, and those that the emulated release lacks. */
  private readonly originalNames = new NameIndex<Command>();
  private docsIndex: DocsIndex | undefined;

  constructor(
    private readonly families: readonly CommandFamily[],
    private readonly dialect: Dialect,
  ) {
    // Containers first, so that a family may add subcommands to another's.
    for (const subcommands of [false, true]) {
      for (const { group, commands } of families) {
        for (const definition of commands)
          if (definition.name.includes(' ') === subcommands) this.add(definition, group);
      }
    }
  }

  /** Built on first use, so that a start pays nothing for it. */
  get docs(): DocsIndex {
    this.docsIndex ??= new DocsIndex(this.families.flatMap(({ docs }) => docs?.() ?? []));
    return this.docsIndex;
  }

  get debugActions(): DebugAction[] {
    return this.families.flatMap(({ debugActions = [] }) => debugActions);
  }

  /** By its full name, such as `get` or `client|id`. */
  get(fullName: string): Command | undefined {
    return byFullName(this.names, fullName);
  }

  /** Like `get`, whatever `rename-command` has done. */
  original(fullName: string): Command | undefined {
    return byFullName(this.originalNames, fullName);
  }

  /** The empty name takes the command away from clients. */
  rename(name: string, newName: string): void {
    const command = this.names.get(name);
    if (!command) throw new ConfigurationError('there is no such command to rename');
    this.names.delete(name);
    command.renamed = true;
    if (newName === '') return;
    if (this.names.get(newName)) throw new ConfigurationError('another command has the new name');
    this.names.set(newName, command);
  }

  /** Every command, each followed by its subcommands. With `names`, only those that clients can reach. */
  all(names = this.originalNames): Command[] {
    return names.values().flatMap((command) => [command, ...(command.subcommands?.values() ?? [])]);
  }

  /** The command that a request names. A log that Redis wrote has new names too, so those count after the original ones. */
  find(args: Args, byOriginalName = false): Command | undefined {
    const name = args.at(0);
    const command = (byOriginalName ? this.originalNames.find(name) : undefined) ?? this.names.find(name);
    return command?.subcommands && args.count > 1 ? command.subcommands.find(args.at(1)) : command;
  }

  /** Why `find` found nothing. */
  unknown(args: Args): ReplyError {
    const quoted = (index: number, room = QUOTED_BYTES): string => {
      const word = args.at(index);
      return `'${word.range(0, Math.min(word.length, room)).toString().split('\0', 1)[0]}'`;
    };
    if (this.names.find(args.at(0))) {
      return new ReplyError(`ERR unknown subcommand ${quoted(1)}. Try ${args.at(0).toString().toUpperCase()} HELP.`);
    }
    let beginning = '';
    for (let index = 1; index < args.count && beginning.length < QUOTED_BYTES; index++) {
      beginning += `${quoted(index, QUOTED_BYTES - beginning.length)} `;
    }
    return new ReplyError(`ERR unknown command ${quoted(0)}, with args beginning with: ${beginning}`);
  }

  private add(definition: CommandDefinition, group: CommandGroup): void {
    // Not `split`, which is slow enough to show in the start of a server.
    const space = definition.name.indexOf(' ');
    const name = space < 0 ? definition.name : definition.name.slice(0, space);
    const offered = this.dialect.has(definition.since);
    if (space < 0) {
      const command = new Command(definition, group, undefined, this.dialect);
      this.originalNames.set(name, command);
      if (offered) this.names.set(name, command);
      return;
    }
    const parent = this.originalNames.get(name);
    if (!parent) throw new Error(`${definition.name} has no container`);
    if (!offered) return;
    parent.subcommands ??= new NameIndex();
    parent.subcommands.set(definition.name.slice(space + 1), new Command(definition, group, parent, this.dialect));
  }
}
