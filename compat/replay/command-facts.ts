import type { Release } from '../../src/engine/dialects/releases.ts';
import type { Target } from '../servers/target.ts';
import { fieldsOf, isAggregate, pairsOf, type Value } from '../wire/value.ts';
import { readFacts, writeFacts } from './recorded-files.ts';

/** A line of facts for each command, by its full name. Descriptions are Redis's own words, and are left out. */
export type CommandFacts = Map<string, string>;

const STEM = 'command-table';

/** Options that a deprecation notice names beside the commands to use instead. */
const OPTIONS = /^(BY|FROM|LEFT$)/;

function brief(value: Value): string {
  if (!isAggregate(value)) return value.text;
  if (value.type !== 'map') return `[${value.items.map(brief).join(' ')}]`;
  const fields = pairsOf(value.items).filter(([name]) => name.text !== 'notes');
  return `{${fields.map(([name, field]) => `${name.text}=${brief(field)}`).join(' ')}}`;
}

/** The flags, the deprecation with the commands that it names, and the releases in the history with their reply type. */
function docFacts(fields: ReadonlyMap<string, Value> | undefined): string {
  const [flags, history] = [fields?.get('doc_flags'), fields?.get('history')];
  const replacements = fields?.get('replaced_by')?.text.match(/(?<=(?:^|` and |` or )`)(CLUSTER )?[A-Z]+/g) ?? [];
  const facts = [
    flags && `${flags.type}${brief(flags)}`,
    fields?.get('deprecated_since')?.text,
    ...replacements.filter((word) => !OPTIONS.test(word)),
    history && `history:${history.type}[${history.items.map(({ items }) => items[0].text).join(' ')}]`,
  ];
  return facts.map((fact) => (fact ? ` ${fact}` : '')).join('');
}

function addFacts(facts: CommandFacts, infos: readonly Value[], docs: Value | undefined): void {
  const docsByName = docs && fieldsOf(docs);
  for (const { items } of infos) {
    const [name, arity, flags, first, last, step, categories, tips, keySpecs] = items.slice(0, 9).map(brief);
    const ownDocs = docsByName?.get(name);
    const fields = ownDocs && fieldsOf(ownDocs);
    if (fields?.has('module')) continue;
    const since = fields?.get('since')?.text;
    const info = `${arity} ${flags} ${first},${last},${step} ${categories} ${tips} ${keySpecs}`;
    facts.set(name, `${since} ${info}${docFacts(fields)}`);
    addFacts(facts, items[9].items, fields?.get('subcommands'));
  }
}

/** What COMMAND and COMMAND DOCS say: release, arity, flags, key range, ACL categories, tips, key specs and history. */
export async function askCommandFacts(target: Target): Promise<CommandFacts> {
  const connection = await target.connect(3);
  const [infos, docs] = await connection.pipeline([['COMMAND'], ['COMMAND', 'DOCS']]);
  if (infos.type === 'error') throw new Error(`COMMAND answers "${infos.text}"`);
  const facts: CommandFacts = new Map();
  addFacts(facts, infos.items, docs);
  return facts;
}

export async function recordCommandFacts(target: Target, release: Release): Promise<void> {
  writeFacts(STEM, release, await askCommandFacts(target));
}

export const readCommandFacts = (release: Release): CommandFacts => readFacts(STEM, release);
