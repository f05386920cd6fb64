import { ReplyError } from '../base/errors.ts';
import type { Args } from '../resp/args.ts';
import { NameIndex } from '../resp/name-index.ts';
import { Command } from './command.ts';
import type { CommandDefinition, CommandFamily, CommandGroup } from './definition.ts';

/** An error quotes this much of a request at most. */
const QUOTED_BYTES = 128;

/** The commands of one server. */
export class CommandTable {
  /** Top-level commands, under the names that clients use. */
  readonly names = new NameIndex<Command>();

  constructor(families: readonly CommandFamily[]) {
    // Containers first, so that a family may add subcommands to another's.
    for (const subcommands of [false, true]) {
      for (const { group, commands } of families) {
        for (const definition of commands)
          if (definition.name.includes(' ') === subcommands) this.add(definition, group);
      }
    }
  }

  /** By its full name, such as `get` or `client|id`. */
  get(fullName: string): Command | undefined {
    const [name, subcommand, excess] = fullName.split('|');
    const command = this.names.get(name);
    if (excess !== undefined) return undefined;
    return subcommand === undefined ? command : command?.subcommands?.get(subcommand);
  }

  /** Every command, each followed by its subcommands. */
  all(): Command[] {
    return this.names.values().flatMap((command) => [command, ...(command.subcommands?.values() ?? [])]);
  }

  /** The command that a request names. */
  find(args: Args): Command | undefined {
    const command = this.names.find(args.at(0));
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
    const [name, subcommand] = definition.name.split(' ');
    if (subcommand === undefined) return this.names.set(name, new Command(definition, group, undefined));
    const parent = this.names.get(name);
    if (!parent) throw new Error(`${definition.name} has no container`);
    parent.subcommands ??= new NameIndex();
    parent.subcommands.set(subcommand, new Command(definition, group, parent));
  }
}
