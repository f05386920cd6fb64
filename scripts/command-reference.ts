// Writes docs/commands.md from the command definitions: npx tsx scripts/command-reference.ts
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { FOLDERS } from '../src/commands/folders.ts';
import { MODULES } from '../src/commands/modules.ts';
import type { Command } from '../src/engine/command.ts';
import type { DocsIndex } from '../src/engine/command-docs.ts';
import { CommandTable } from '../src/engine/command-table.ts';
import { folderOf } from '../src/engine/definition.ts';
import { dialectOf } from '../src/engine/dialects/releases.ts';
import { displaySyntax } from '../src/engine/syntax.ts';

export const REFERENCE_PATH = fileURLToPath(new URL('../docs/commands.md', import.meta.url));

const INTRODUCTION = `# Commands

<!-- Generated from the command definitions: npx tsx scripts/command-reference.ts -->

Respite has every command on this page. \`COMMAND DOCS\` also gives a command's history in Redis, and its complexity in
Respite.

\`\`\`console
> SET lock worker-1 NX EX 30
OK
> DELEX lock IFEQ worker-2
(integer) 0
\`\`\`

Upper-case words are keywords. \`[ ]\` is optional, \`( )\` groups, \`|\` is a choice, and \`...\` repeats what precedes it.
"Since" is the release of Redis, or of the [module](modules.md), that introduced the command. A deprecated command
works like any other.`;

const tableRow = (cells: readonly string[]): string =>
  `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;

function commandRow({ definition }: Command, docs: DocsIndex): string {
  const { name, syntax = '', summary } = definition;
  const since = dialectOf('none').firstVersionWith(definition.since) ?? 'Valkey only';
  const deprecated = docs.of(definition)?.deprecated;
  const notice = deprecated ? ` Deprecated since ${deprecated.since} in favour of ${deprecated.replacedBy}.` : '';
  return tableRow([`\`${`${name} ${displaySyntax(syntax)}`.trim()}\``, summary + notice, since]);
}

export function commandReference(): string {
  const table = new CommandTable(
    [...FOLDERS, folderOf(MODULES.flatMap((module) => module.load().families))],
    dialectOf('none'),
  );
  const commands = table.all().filter(({ definition }) => definition.run);
  commands.sort((a, b) => (a.definition.name < b.definition.name ? -1 : 1));
  const { docs } = table;
  const sections = [...table.groups.byName].flatMap(([group, { title }]) => {
    const rows = commands.filter((command) => command.group === group).map((command) => commandRow(command, docs));
    if (rows.length === 0) return [];
    return [`## ${title}`, [tableRow(['Command', 'What it does', 'Since']), '|---|---|---|', ...rows].join('\n')];
  });
  return `${[INTRODUCTION, ...sections].join('\n\n')}\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(REFERENCE_PATH, commandReference());
