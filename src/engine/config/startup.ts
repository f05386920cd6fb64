import { ConfigurationError } from '../../base/errors.ts';
import { Config, findParameter, type ParameterName, parameterOf, type Setting, SettingError } from './config.ts';
import { quoteText, splitText } from './encoding.ts';

/** A line of a file, or a flag with its values. */
export interface Statement {
  readonly name: string;
  readonly words: readonly string[];
  /** Where it stands, for errors: `redis.conf:12`. Empty for a flag. */
  readonly place: string;
}

/** Older files have these, and Redis 8.0 skips them too. */
export const RETIRED_NAMES = [
  'list-max-ziplist-entries',
  'list-max-ziplist-value',
  'lua-replicate-commands',
  'io-threads-do-reads',
];

const PROTOCOL_DEFAULTS: Readonly<Record<Config['values']['protocol'], readonly Setting[]>> = {
  resp: [],
  line: [
    ['port', '7171'],
    ['max-keys', '10000'],
  ],
  sized: [
    ['port', '9000'],
    ['capacity-mb', '64'],
  ],
};
const LONGEST_QUOTED_NAME = 60;

/** It never quotes a value, which may be a password. */
export function statementError({ name, place }: Statement, reason: string): ConfigurationError {
  const shown = quoteText(name.slice(0, LONGEST_QUOTED_NAME));
  return new ConfigurationError(`${place ? `${place}: ` : '--'}${shown}: ${reason}`);
}

/** The configuration that a server starts with: the settings, and the defaults that follow from them. */
export function configFrom(settings: readonly Setting[]): Config {
  const config = new Config();
  config.set(settings);
  const isOpen = ([name]: Setting): boolean => !settings.some(([given]) => given === name);
  config.set(PROTOCOL_DEFAULTS[config.values.protocol].filter(isOpen));
  const evicting: Setting = ['maxmemory-policy', 'allkeys-lru'];
  if (config.values['max-keys'] + config.values['capacity-mb'] > 0 && isOpen(evicting)) config.set([evicting]);
  return config;
}

const isCurrent = ({ name }: Statement): boolean => !RETIRED_NAMES.includes(name.toLowerCase());

/** Like `configFrom`. An error names the statement that caused it. */
export function configFromStatements(statements: readonly Statement[]): Config {
  const current = statements.filter(isCurrent);
  const settings = current.map(settingOf);
  try {
    const config = configFrom([...settings, ...combinedSavePoints(settings)]);
    for (const [name] of settings) config.places.set(name, []);
    for (const [index, [name]] of settings.entries()) config.places.get(name)?.push(current[index].place);
    return config;
  } catch (error) {
    if (!(error instanceof SettingError)) throw error;
    const statement = current[error.index ?? -1];
    throw statement ? statementError(statement, error.reason) : error;
  }
}

function settingOf(statement: Statement): Setting {
  const name = findParameter(statement.name);
  if (name) return [name, textOf(name, statement)];
  const isModule = statement.name.toLowerCase() === 'loadmodule';
  throw statementError(statement, isModule ? "Respite cannot load Redis's modules" : 'no such parameter');
}

function textOf(name: ParameterName, statement: Statement): string {
  const { words } = statement;
  const { syntax } = parameterOf(name);
  if (words.length === 0) throw statementError(statement, 'a value is missing');
  if (syntax.uses) return ((words.length === 1 && splitText(words[0])) || words).map(quoteText).join(' ');
  if (syntax.multiWord || words.length === 1) return words.join(' ');
  const hint = words.some((word) => word.startsWith('#'))
    ? 'a comment needs a line of its own'
    : 'quote it if it has spaces';
  throw statementError(statement, `takes one value; ${hint}`);
}

/** At the start, each `save` adds to those before it, and an empty one clears them. */
function combinedSavePoints(settings: readonly Setting[]): Setting[] {
  const texts = settings.filter(([name]) => name === 'save').map(([, text]) => text);
  return texts.length > 1 ? [['save', texts.slice(texts.lastIndexOf('') + 1).join(' ')]] : [];
}

/** What the statements come to. An error names the statement that caused it. */
export function settingsOfStatements(statements: readonly Statement[]): Setting[] {
  configFromStatements(statements);
  const settings = statements.filter(isCurrent).map(settingOf);
  return [...settings, ...combinedSavePoints(settings)];
}
