// Writes the parameter tables of docs/configuration.md from the definitions: npx tsx scripts/parameter-table.ts
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Parameter } from '../src/engine/config/parameter.ts';
import { TOPICS } from '../src/engine/config/parameters.ts';
import { allNamesOf, type ParameterName } from '../src/engine/config/release-parameters.ts';

export const PAGE = new URL('../docs/configuration.md', import.meta.url);
const MARKER = '<!-- The rest is written by scripts/parameter-table.ts. -->';
const ACCESS_NOTES = { immutable: 'Start only.', 'start-only': 'Start only.', protected: 'Protected.' };

type Entry = [name: ParameterName, parameter: Parameter<unknown>];

const code = (text: string): string => `\`${text || '""'}\``;

function namesOf([name]: Entry): string {
  const [own, ...others] = allNamesOf(name).map(code);
  return others.length > 0 ? `${own} (${others.join(', ')})` : own;
}

function rowOf(entry: Entry): string {
  const { summary, access, syntax, default: defaultText } = entry[1];
  const choices = syntax.choices && `One of ${syntax.choices.map(code).join(', ')}.`;
  const refusal = syntax.onlyValue !== undefined && '**Not supported: any other value is refused.**';
  const meaning = [summary, choices, access && ACCESS_NOTES[access], refusal].filter(Boolean).join(' ');
  return `| ${namesOf(entry)} | ${code(defaultText)} | ${meaning} |`;
}

function tables(): string {
  const topics = Object.entries(TOPICS).map(([topic, parameters]) => ({
    topic,
    entries: Object.entries(parameters) as Entry[],
  }));
  const sections = topics.flatMap(({ topic, entries }) => {
    const rows = entries.filter(([, { inert }]) => !inert).map(rowOf);
    const heading = `### ${topic[0].toUpperCase()}${topic.slice(1)}`;
    return rows.length === 0 ? [] : [heading, '', '| Parameter | Default | Meaning |', '|---|---|---|', ...rows, ''];
  });
  const withoutEffect = topics.flatMap(({ entries }) => entries.filter(([, { inert }]) => inert).map(namesOf));
  return [...sections, '### Accepted without effect', '', `${withoutEffect.join(',\n')}.`, ''].join('\n');
}

export const withCurrentTables = (page: string): string => `${page.split(MARKER)[0]}${MARKER}\n\n${tables()}`;

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync(PAGE, withCurrentTables(readFileSync(PAGE, 'utf8')));
