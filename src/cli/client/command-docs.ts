import { pairsOf, type Reply, textOf } from './reply.ts';

/** An argument as COMMAND DOCS describes it. */
export interface Argument {
  readonly name: string;
  readonly type: string;
  /** The keyword that comes before the value, or that is the whole argument. */
  readonly token?: string;
  readonly optional: boolean;
  readonly multiple: boolean;
  /** Whether the keyword comes again with each value. */
  readonly repeatsToken: boolean;
  /** The parts of a `block`, or the choices of a `oneof`. */
  readonly parts: readonly Argument[];
}

export interface CommandDoc {
  /** In capitals, with a space before a subcommand. */
  readonly name: string;
  readonly summary: string;
  readonly since: string;
  readonly group: string;
  readonly arguments: readonly Argument[];
}

export type CommandDocs = ReadonlyMap<string, CommandDoc>;

const fieldsOf = (reply: Reply): Partial<Record<string, Reply>> =>
  Object.fromEntries(pairsOf(reply).map(([name, value]) => [name.text, value]));

/** This goes to a terminal, which would obey control characters. */
const printable = (reply: Reply | undefined): string => textOf(reply?.text ?? '').replace(/\p{Cc}/gu, ' ');

function argumentOf(reply: Reply): Argument {
  const fields = fieldsOf(reply);
  const flags = fields.flags?.items.map(({ text }) => text) ?? [];
  return {
    name: printable(fields.display_text ?? fields.name),
    type: printable(fields.type),
    token: fields.token && (printable(fields.token) || '""'),
    optional: flags.includes('optional'),
    multiple: flags.includes('multiple'),
    repeatsToken: flags.includes('multiple_token'),
    parts: fields.arguments?.items.map(argumentOf) ?? [],
  };
}

function commandsIn(reply: Reply): CommandDoc[] {
  return pairsOf(reply).flatMap(([name, description]) => {
    const fields = fieldsOf(description);
    const command = {
      name: printable(name).toUpperCase().replace('|', ' '),
      summary: printable(fields.summary),
      since: printable(fields.since),
      group: printable(fields.group),
      arguments: fields.arguments?.items.map(argumentOf) ?? [],
    };
    return [command, ...(fields.subcommands ? commandsIn(fields.subcommands) : [])];
  });
}

/** From the reply to COMMAND DOCS, in the order of the alphabet. An error has no commands. */
export function readCommandDocs(reply: Reply): CommandDocs {
  const commands = commandsIn(reply).sort((a, b) => (a.name < b.name ? -1 : 1));
  return new Map(commands.map((command) => [command.name, command]));
}
