import { ConfigurationError } from '../../base/errors.ts';
import {
  Config,
  findParameter,
  type ParameterName,
  parameterOf,
  releaseIn,
  type Setting,
  SettingError,
} from './config.ts';
import { quoteText, splitText } from './encoding.ts';
import { ReleaseParameters } from './release-parameters.ts';

/** A line of a file, or a flag with its values. */
export interface Statement {
  readonly name: string;
  readonly words: readonly string[];
  /** Where it stands, for errors: `redis.conf:12`. Empty for a flag. */
  readonly place: string;
}

/** Older files have these. A release that no longer has such a parameter skips its line. */
export const RETIRED_NAMES = [
  'list-max-ziplist-entries',
  'list-max-ziplist-value',
  'lua-replicate-commands',
  'io-threads-do-reads',
  'dynamic-hz',
  'events-per-io-thread',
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

const absentFrom = ({ release }: ReleaseParameters): string => `${release} has no such parameter`;

/** The configuration that a server starts with: the settings, and the defaults that follow from them. */
export function configFrom(settings: readonly Setting[]): Config {
  const config = new Config(releaseIn(settings));
  const { parameters } = config;
  const absent = settings.find(([name]) => parameters.release !== 'none' && parameters.namesOf(name).length === 0);
  if (absent) throw new SettingError(absent[0], absentFrom(parameters), settings.indexOf(absent));
  config.set(settings);
  const isOpen = ([name]: Setting): boolean => !settings.some(([given]) => given === name);
  config.set(PROTOCOL_DEFAULTS[config.values.protocol].filter(isOpen));
  const evicting: Setting = ['maxmemory-policy', 'allkeys-lru'];
  if (config.values['max-keys'] + config.values['capacity-mb'] > 0 && isOpen(evicting)) config.set([evicting]);
  return config;
}

/** The statements that count, and a setting for each. */
function readStatements(statements: readonly Statement[]): { current: Statement[]; settings: Setting[] } {
  const emulate = statements.findLast(({ name }) => findParameter(name) === 'emulate');
  const parameters = new ReleaseParameters(releaseIn(emulate ? [['emulate', textOf('emulate', emulate)]] : []));
  const isSkipped = ({ name }: Statement): boolean =>
    RETIRED_NAMES.includes(name.toLowerCase()) && !parameters.find(name);
  const current = statements.filter((statement) => !isSkipped(statement));
  return { current, settings: current.map((statement) => settingOf(statement, parameters)) };
}

/** Like `configFrom`. An error names the statement that caused it. */
export function configFromStatements(statements: readonly Statement[]): Config {
  const { current, settings } = readStatements(statements);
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

function settingOf(statement: Statement, parameters: ReleaseParameters): Setting {
  const name = parameters.findAtStart(statement.name);
  if (name) return [name, textOf(name, statement)];
  throw statementError(statement, findParameter(statement.name) ? absentFrom(parameters) : 'no such parameter');
}

function textOf(name: ParameterName, statement: Statement): string {
  const { words } = statement;
  const { syntax } = parameterOf(name);
  if (words.length === 0) throw statementError(statement, 'a value is missing');
  if (syntax.uses)
    return ((words.length === 1 && name !== 'loadmodule' && splitText(words[0])) || words).map(quoteText).join(' ');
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
  const { settings } = readStatements(statements);
  return [...settings, ...combinedSavePoints(settings)];
}
