// Writes the tables of docs/releases.md: npx tsx scripts/release-tables.ts
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { KNOWN_DIFFERENCES } from '../compat/replay/known-differences.ts';
import { coreCommands } from '../compat/table.ts';
import { RELEASE_NAMES, type Release } from '../src/engine/dialects/releases.ts';

export const PAGE = new URL('../docs/releases.md', import.meta.url);
const MARKER = '<!-- The rest is written by scripts/release-tables.ts. -->';

const code = (text: string): string => `\`${text}\``;
const row = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
const table = (heads: readonly string[], rows: readonly string[]): string =>
  [row(heads), `|${'---|'.repeat(heads.length)}`, ...rows].join('\n');

function commandsOf(release: Release): Set<string> {
  const commands = coreCommands(release);
  return new Set(commands.all(commands.names).map(({ definition }) => definition.name));
}

/** Commands that the same releases have share a row. A subcommand is left out where it goes with its container. */
function commandRows(): string[] {
  const offered = RELEASE_NAMES.map(commandsOf);
  const marksOf = (name: string): string[] => offered.map((names) => (names.has(name) ? 'yes' : '–'));
  const names = [...new Set(offered.flatMap((each) => [...each]))].sort();
  const byMarks = new Map<string, string[]>();
  for (const name of names) {
    const marks = marksOf(name).join(' | ');
    const goesWithContainer = name.includes(' ') && marks === marksOf(name.split(' ')[0]).join(' | ');
    if (marks.includes('–') && !goesWithContainer) byMarks.set(marks, [...(byMarks.get(marks) ?? []), name]);
  }
  return [...byMarks]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([marks, group]) => row([group.map(code).join(', '), marks]));
}

const differenceRows = (): string[] =>
  KNOWN_DIFFERENCES.map(({ releases, theirs, ours }) => row([releases.map(code).join(', '), theirs, ours]));

const tables = (): string =>
  [
    '## Recorded replies that differ',
    table(['Under', 'The release', 'Respite'], differenceRows()),
    '## Which release has which command',
    'All six have every other command of [the reference](commands.md).',
    table(['Commands', ...RELEASE_NAMES], commandRows()),
  ].join('\n\n');

export const withCurrentTables = (page: string): string => `${page.split(MARKER)[0]}${MARKER}\n\n${tables()}\n`;

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync(PAGE, withCurrentTables(readFileSync(PAGE, 'utf8')));
