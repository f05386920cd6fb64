import type { Args } from '../../resp/args.ts';
import type { Command } from '../command.ts';
import { RuleError, ruleSyntaxError } from './rule-error.ts';

const HIGHEST_NUMBER = 2 ** 31 - 1;

/** Where a request runs. */
export interface DatabaseScope {
  readonly selected: number;
  /** How many databases the server has. */
  readonly count: number;
}

/** These are judged by the databases that they name, and not by the selected one. Each gives the indexes of those words. */
const NAMED_DATABASES: ReadonlyMap<string, (args: Args) => number[]> = new Map([
  ['select', () => [1]],
  ['swapdb', () => [1, 2]],
  ['move', () => [2]],
  [
    'copy',
    (args: Args) =>
      args.toArray().flatMap((word, at) => (at > 2 && at + 1 < args.count && word.is('DB') ? at + 1 : [])),
  ],
]);

const DATA_CATEGORIES = ['keyspace', 'read', 'write'];

const usesData = (command: Command): boolean =>
  command.categories.some((category) => DATA_CATEGORIES.includes(category)) ||
  command.keySpecs.some(({ flags }) => !flags.includes('not_key'));

function numberOf(text: string): number {
  if (!/^[+-]?\d+$/.test(text)) throw ruleSyntaxError();
  const number = Number(text);
  if (number < 0 || number > HIGHEST_NUMBER) throw new RuleError('The provided database ID is out of range');
  return number;
}

/** The databases that a selector allows, as Valkey 9.1 has them. An instance never changes. */
export class DatabaseRules {
  /** Without `numbers`, all are allowed. */
  constructor(private readonly numbers?: ReadonlySet<number>) {}

  /** `rule` is in lower case. Undefined if it is about something else. */
  static parse(rule: string): DatabaseRules | undefined {
    if (rule === 'alldbs') return new DatabaseRules();
    if (rule === 'resetdbs') return new DatabaseRules(new Set());
    if (!rule.startsWith('db=')) return undefined;
    const numbers = rule.slice('db='.length).split(',').map(numberOf);
    return new DatabaseRules(new Set(numbers.sort((a, b) => a - b)));
  }

  get all(): boolean {
    return this.numbers === undefined;
  }

  /** As ACL GETUSER shows it, which is as nothing if no database is allowed. */
  get list(): string {
    if (!this.numbers) return 'alldbs';
    return this.numbers.size > 0 ? `db=${[...this.numbers].join(',')}` : '';
  }

  /** The index of the word that is refused, if one is. A number that is no database passes: its command refuses it. */
  judge(command: Command, args: Args, { selected, count }: DatabaseScope): number | undefined {
    const { numbers } = this;
    if (!numbers) return undefined;
    const isForbidden = (number: number): boolean => number >= 0 && number < count && !numbers.has(number);
    const named = NAMED_DATABASES.get(command.name)?.(args);
    const refused = named?.find((index) => index < args.count && isForbidden(Number(args.at(index).toInteger() ?? -1)));
    if (named) return refused !== undefined && command.name === 'copy' ? 0 : refused;
    if (command.name === 'flushall')
      return [...numbers].filter((number) => number < count).length < count ? 0 : undefined;
    return usesData(command) && isForbidden(selected) ? 0 : undefined;
  }
}
