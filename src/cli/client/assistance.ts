import { splitWords } from '../../base/quoting.ts';
import type { CommandDoc, CommandDocs } from './command-docs.ts';
import type { Words } from './reply.ts';
import { describe, keywordsOf, remaindersAfter } from './syntax.ts';

// Hints, completion and help, all from what the server says of its own commands.

/** A longer line is pasted data, which needs no hint at every key. */
const LONGEST_HINTED_LINE = 1000;
const OWN_COMMANDS = ['CLEAR', 'CONNECT', 'EXIT', 'HELP'];

const OVERVIEW = `help <command>         Describes a command.
help @<group>          Describes a group's commands. Tab lists the groups.
<count> <command>      Runs a command several times.
connect <host> <port>  Goes to another server.
:set nohints           Hides the hints, until :set hints.
clear                  Clears the screen.
quit                   Leaves, as Ctrl-D does.`;

function remaindersOf(docs: CommandDocs, words: Words): ReturnType<typeof remaindersAfter> {
  for (const length of [2, 1]) {
    const command = words.length >= length && docs.get(words.slice(0, length).join(' ').toUpperCase());
    if (command) return remaindersAfter(command.arguments, words.slice(length));
  }
  return [];
}

/** The arguments that may still follow the line. It shows between words, and not inside one. */
export function hintFor(docs: CommandDocs, line: string): string {
  if (!line.endsWith(' ') || line.length > LONGEST_HINTED_LINE) return '';
  return describe(remaindersOf(docs, splitWords(line) ?? [])[0] ?? []);
}

function namesAfter(docs: CommandDocs, words: Words): string[] {
  const prefix = words.map((word) => `${word.toUpperCase()} `).join('');
  return [...docs.keys()]
    .filter((name) => name.startsWith(prefix))
    .map((name) => name.slice(prefix.length).split(' ')[0]);
}

function candidatesAfter(docs: CommandDocs, words: Words): string[] {
  if (words.length === 0) return [...namesAfter(docs, []), ...OWN_COMMANDS];
  if (words[0].toLowerCase() !== 'help') {
    return [...namesAfter(docs, words), ...remaindersOf(docs, words).flatMap(keywordsOf)];
  }
  const groups = words.length === 1 ? [...docs.values()].map(({ group }) => `@${group}`) : [];
  return [...namesAfter(docs, words.slice(1)), ...groups];
}

/** As node:readline wants them: the commands or keywords that fit, in the case that is being typed, and their stem. */
export function completionsFor(docs: CommandDocs, line: string): [completions: string[], stem: string] {
  const stem = line.slice(line.lastIndexOf(' ') + 1);
  const before = splitWords(line.slice(0, line.length - stem.length));
  const inLowerCase = /[a-z@]/.test(stem || (before?.[0] ?? ''));
  const fitting = (before ? candidatesAfter(docs, before) : [])
    .filter((word) => word.toUpperCase().startsWith(stem.toUpperCase()))
    .map((word) => stem + (inLowerCase ? word.toLowerCase() : word).slice(stem.length));
  const completions = [...new Set(fitting)].sort();
  return [completions.length === 1 ? [`${completions[0]} `] : completions, stem];
}

function describeCommand(command: CommandDoc): string {
  const facts = (['summary', 'since', 'group'] as const).filter((fact) => command[fact] !== '');
  const usage = `${command.name} ${describe(command.arguments)}`.trimEnd();
  return ['', usage, ...facts.map((fact) => `${fact}: ${command[fact]}`)].join('\n  ');
}

export function helpOn(docs: CommandDocs, topic: string): string {
  if (topic === '') return OVERVIEW;
  if (docs.size === 0) return 'Help comes from COMMAND DOCS, which the server has not answered.';
  const wanted = topic.toUpperCase();
  const commands = [...docs.values()].filter(
    ({ name, group }) => name === wanted || name.startsWith(`${wanted} `) || `@${group.toUpperCase()}` === wanted,
  );
  return commands.length === 0 ? 'There is no such command or group.' : `${commands.map(describeCommand).join('\n')}\n`;
}
