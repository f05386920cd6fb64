import { type CommandDefinition, command } from '../../engine/definition.ts';
import { displaySyntax } from '../../engine/syntax.ts';

/** A command that has subcommands, and its HELP, which lists them from their definitions. */
export function container(definition: CommandDefinition, helpSince: string): CommandDefinition[] {
  const help = command({
    name: `${definition.name} HELP`,
    summary: 'Lists the subcommands.',
    since: helpSince,
    flags: ['loading', 'stale'],
    categories: definition.categories,
    run({ command: { parent }, reply }) {
      const subcommands = (parent?.subcommands?.values() ?? []).map((subcommand) => subcommand.definition);
      subcommands.sort((a, b) => Number(a === help) - Number(b === help) || (a.name < b.name ? -1 : 1));
      const lines = [
        `${definition.name} <subcommand> [<arg> [value] [opt] ...]. Subcommands are:`,
        ...subcommands.flatMap(({ name, syntax = '', summary }) => [
          `${name.split(' ')[1]} ${displaySyntax(syntax)}`.trim(),
          `    ${summary}`,
        ]),
      ];
      reply.array(lines.length);
      for (const line of lines) reply.status(line);
    },
  });
  return [definition.run ? definition : { ...definition, categories: undefined }, help];
}
