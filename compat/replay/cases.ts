import { readdirSync, readFileSync } from 'node:fs';
import { quote, splitWords } from '../../src/base/quoting.ts';
import { COMPARISONS, type Comparison } from '../wire/comparisons.ts';
import type { Words } from '../wire/connection.ts';

export interface Step {
  /** As written. */
  readonly line: string;
  readonly action: 'call' | 'send' | 'read' | 'sleep';
  readonly connection: string;
  readonly comparison: Comparison;
  /** The name under which later steps use the reply. */
  readonly saveAs?: string;
  readonly words: Words;
}

export interface Case {
  readonly name: string;
  readonly steps: Step[];
  /** The releases that it is for, where it cannot be run on the others. */
  only?: readonly string[];
}

const FOLDER = new URL('../cases/', import.meta.url);
const EXTENSION = '.cases';
const PREFIX = /^(?:@(\w+)|save (\w+):|([a-z-]+):)\s+/;

export const caseStems = (): string[] =>
  readdirSync(FOLDER)
    .filter((file) => file.endsWith(EXTENSION))
    .map((file) => file.slice(0, -EXTENSION.length))
    .sort();

export const readCases = (stem: string): Case[] =>
  parseCases(readFileSync(new URL(stem + EXTENSION, FOLDER), 'latin1'), stem + EXTENSION);

export function parseCases(text: string, file: string): Case[] {
  const cases: Case[] = [];
  for (const [index, untrimmed] of text.split('\n').entries()) {
    try {
      addLine(cases, untrimmed.replace(/^[ \t]+|[ \t\r]+$/g, ''));
    } catch (error) {
      throw new Error(`${file}:${index + 1}: ${(error as Error).message}`);
    }
  }
  return cases;
}

function addLine(cases: Case[], line: string): void {
  if (line.startsWith('## ')) {
    const name = line.slice(3);
    if (cases.some((other) => other.name === name)) throw new Error('another case has this name');
    cases.push({ name, steps: [] });
  } else if (line !== '' && !line.startsWith('#')) {
    if (cases.length === 0) throw new Error('a step stands before the first "## name"');
    const current = cases[cases.length - 1];
    if (line.startsWith('only ')) current.only = line.split(/ +/).slice(1);
    else current.steps.push(parseStep(line));
  }
}

function parseStep(line: string): Step {
  let step: Step = { line, action: 'call', connection: 'a', comparison: 'exact', words: [] };
  let rest = line;
  for (let match = PREFIX.exec(rest); match; match = PREFIX.exec(rest)) {
    const [whole, connection, saveAs, prefix] = match;
    if (connection) step = { ...step, connection };
    else if (saveAs) step = { ...step, saveAs, comparison: 'type' };
    else if (prefix === 'send') step = { ...step, action: 'send' };
    else if (Object.hasOwn(COMPARISONS, prefix)) step = { ...step, comparison: prefix as Comparison };
    else throw new Error(`unknown prefix "${prefix}:"`);
    rest = rest.slice(whole.length);
  }
  const words = splitWords(rest);
  if (!words) throw new Error('unbalanced quotes');
  if (rest === 'read') return { ...step, action: 'read' };
  return { ...step, words, action: /^sleep \d+$/.test(rest) ? 'sleep' : step.action };
}

/** A command as a line of a case. */
export function formatStep(words: Words, comparison: Comparison = 'exact'): string {
  const command = words.map((word) => (/^[!#-&(-[\]-~]+$/.test(word) ? word : quote(word))).join(' ');
  return comparison === 'exact' ? command : `${comparison}: ${command}`;
}
