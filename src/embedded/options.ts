import { ConfigurationError } from '../base/errors.ts';
import { A_FUNCTION, checkOption, oneOf, type Rule, type Rules } from '../base/options.ts';
import {
  type ConfigValues,
  findParameter,
  type ParameterName,
  parameterOf,
  type Setting,
  SettingError,
} from '../engine/config/config.ts';
import { configFrom } from '../engine/config/startup.ts';
import { MOST_RECORDED } from './command-record.ts';

/** These concern a process of its own. */
const PROGRAM_ONLY = ['daemonize', 'pidfile', 'logfile', 'shutdown-on-sigint', 'shutdown-on-sigterm'] as const;

type CamelCase<Name extends string> = Name extends `${infer Head}-${infer Tail}`
  ? `${Head}${Capitalize<CamelCase<Tail>>}`
  : Name;

type OptionFor<Value> = [Value] extends [boolean]
  ? boolean
  : [Value] extends [number]
    ? number
    : [Value] extends [number | bigint]
      ? number | bigint | string
      : [Value] extends [string]
        ? Value
        : string | readonly string[];

/** Every parameter of redis.conf in camelCase. A size may be a string such as `100mb`, and a list an array. */
export type ParameterOptions = {
  -readonly [Name in Exclude<ParameterName, (typeof PROGRAM_ONLY)[number] | 'port'> as CamelCase<Name>]?: OptionFor<
    ConfigValues[Name]
  >;
};

/** The options that are no parameters. */
export interface TestOptions {
  /** With `timers`, the server's time follows the fake timers of Jest, Vitest or node:test. By default it is `real`. */
  clock?: 'real' | 'timers';
  /** Makes SPOP, RANDOMKEY and their kind repeatable. */
  seed?: number;
  /** How many of the latest commands `commands` keeps: 1,000 by default, at most 1,000,000. 0 turns the record off. */
  recordCommands?: number;
  /** Receives each line of the log. By default there is none. */
  log?: (line: string) => void;
}

export interface ServerOptions extends ParameterOptions, TestOptions {
  /** 0, the default, picks a free port, as it does for `tlsPort`, `httpPort`, `linePort` and `sizedPort`. `false` turns it off. */
  port?: number | false;
  /**
   * The path of the data to start with, which `reset()` brings back: an RDB file, or commands, one a line, quoted as
   * for redis-cli.
   */
  seedFile?: string;
}

const isWhole = (value: unknown): value is number => Number.isSafeInteger(value);

const TEST_RULES: Rules<TestOptions> = {
  clock: oneOf(['real', 'timers']),
  seed: { expected: 'an integer', holds: isWhole },
  recordCommands: {
    expected: `an integer from 0 to ${MOST_RECORDED}`,
    holds: (value) => isWhole(value) && value >= 0 && value <= MOST_RECORDED,
  },
  log: A_FUNCTION,
};

const AN_OBJECT: Rule = { expected: 'an object', holds: (value) => typeof value === 'object' && value !== null };

const A_PATH: Rule = { expected: 'the path of a file', holds: (value) => typeof value === 'string' && value !== '' };

const A_PARAMETER_VALUE: Rule = {
  expected: 'a string, a number, a boolean or an array of strings',
  secret: true,
  holds: (value) =>
    Array.isArray(value)
      ? value.every((item) => typeof item === 'string')
      : ['string', 'number', 'bigint', 'boolean'].includes(typeof value),
};

const camelCase = (name: string): string => name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());

function parameterFor(option: string): ParameterName {
  const name = findParameter(option.replace(/[A-Z]/g, '-$&')) ?? findParameter(option);
  if (name && PROGRAM_ONLY.some((each) => each === name))
    throw new ConfigurationError(`${option} applies only to the respite program`);
  if (name && camelCase(name) === option) return name;
  throw new ConfigurationError(`unknown option ${option}${name ? `: write ${camelCase(name)}` : ''}`);
}

function textsOf(name: ParameterName, value: unknown): string[] {
  if (Array.isArray(value)) return parameterOf(name).syntax.uses ? value : [value.join(' ')];
  if (typeof value === 'boolean') return [value ? 'yes' : 'no'];
  return [name === 'unixsocketperm' && typeof value === 'number' ? value.toString(8) : String(value)];
}

/** Checks all options, and returns the settings of those that are parameters. An error names the option. */
export function settingsOf(options: ParameterOptions & TestOptions): Setting[] {
  checkOption('options', options, AN_OBJECT);
  return Object.entries(options).flatMap(([option, value]: [string, unknown]): Setting[] => {
    if (value === undefined) return [];
    if (Object.hasOwn(TEST_RULES, option)) {
      checkOption(option, value, TEST_RULES[option as keyof TestOptions]);
      return [];
    }
    const name = parameterFor(option);
    checkOption(option, value, A_PARAMETER_VALUE);
    return textsOf(name, name === 'port' && value === false ? 0 : value).map((text) => [name, text]);
  });
}

/** Checks the options of a server that stands alone, and returns what its node needs of them. */
export function planOf(options: ServerOptions): { settings: Setting[]; seedFile: string | undefined } {
  checkOption('options', options, AN_OBJECT);
  const { seedFile, ...others } = options;
  if (seedFile !== undefined) checkOption('seedFile', seedFile, A_PATH);
  return { settings: settingsOf(others as ParameterOptions), seedFile };
}

/** Like `configFrom`, with errors that name the option. */
export function configOf(settings: readonly Setting[]): ReturnType<typeof configFrom> {
  try {
    return configFrom(settings);
  } catch (error) {
    if (!(error instanceof SettingError)) throw error;
    throw new ConfigurationError(`${camelCase(error.parameter)}: ${error.reason}`);
  }
}
