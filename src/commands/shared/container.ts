import { ReplyError } from '../../base/errors.ts';
import { type CommandDefinition, command } from '../../engine/definition.ts';
import { displaySyntax } from '../../engine/syntax.ts';
import type { Args } from '../../resp/args.ts';
import type { Reply } from '../../resp/reply.ts';

/** An error quotes this much of a subcommand's name at most. */
const QUOTED_BYTES = 128;

type HelpTopic = Pick<CommandDefinition, 'name' | 'syntax' | 'summary'>;

/** A command that has subcommands, and its HELP, which lists them from their definitions. */
export function container(definition: CommandDefinition, helpSince: CommandDefinition['since']): CommandDefinition[] {
  const help = command({
    name: `${definition.name} HELP`,
    summary: 'Lists the subcommands.',
    since: helpSince,
    flags: ['loading', 'stale'],
    categories: definition.categories,
    run({ command: { parent }, reply }) {
      const subcommands = (parent?.subcommands?.values() ?? []).map((subcommand) => subcommand.definition);
      const topics = subcommands.map((subcommand) => ({ ...subcommand, name: subcommand.name.split(' ')[1] }));
      replyWithHelp(reply, definition.name, topics);
    },
  });
  return [definition.run ? definition : { ...definition, categories: undefined }, help];
}

/** Lists subcommands by name, with HELP last. */
export function replyWithHelp(reply: Reply, commandName: string, topics: readonly HelpTopic[]): void {
  const rank = ({ name }: HelpTopic): number => Number(name === 'HELP');
  const sorted = [...topics].sort((a, b) => rank(a) - rank(b) || (a.name < b.name ? -1 : 1));
  const lines = [
    `${commandName} <subcommand> [<arg> [value] [opt] ...]. Subcommands are:`,
    ...sorted.flatMap(({ name, syntax = '', summary }) => [
      `${name} ${displaySyntax(syntax)}`.trim(),
      `    ${summary}`,
    ]),
  ];
  reply.array(lines.length);
  for (const line of lines) reply.status(line);
}

/** For a subcommand whose number of words its arity cannot rule out. */
export function subcommandSyntaxError(args: Args): ReplyError {
  const word = args.at(1);
  const subcommand = word.range(0, Math.min(word.length, QUOTED_BYTES));
  const help = `${args.at(0).toString().toUpperCase()} HELP`;
  return new ReplyError(`ERR unknown subcommand or wrong number of arguments for '${subcommand}'. Try ${help}.`);
}
