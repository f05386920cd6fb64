import type { Command } from 'commander';
import { type ParameterName, parameterOf, type Setting } from '../engine/config/config.ts';
import type { Parameter } from '../engine/config/parameter.ts';
import { TOPICS } from '../engine/config/parameters.ts';
import { RELEASE_NAMES } from '../engine/dialects/releases.ts';

/** What one command of the program tells about itself. Its short help fits a terminal of 24 lines and 80 columns. */
export interface Page {
  readonly usage: readonly string[];
  readonly summary: string;
  /** The flags that are not parameters, each with its meaning. */
  readonly ownFlags?: readonly Row[];
  /** The parameters that the short help shows, each with a name for its value and a short meaning. */
  readonly common: readonly (readonly [name: ParameterName, value: string, meaning: string])[];
  readonly examples: readonly string[];
  /** Where a parameter means something else to this command. */
  readonly meanings?: Partial<Record<ParameterName, string>>;
  /** Where the command's defaults differ from those of the parameters. */
  readonly defaults?: readonly Setting[];
  /** The parameters that the command refuses or ignores. */
  readonly without?: readonly ParameterName[];
}

type Row = readonly [flag: string, meaning: string];

const FLAG_WIDTH = 25;
const GENERAL_FLAGS: readonly Row[] = [
  ['--include <file>', 'Reads a redis.conf at this point.'],
  ['--emulate <release>', `Answers as one of ${RELEASE_NAMES.join(', ')}.`],
  ['--host <address>', 'The same as --bind.'],
];

const rowOf = ([flag, meaning]: Row): string => `${flag.padEnd(FLAG_WIDTH)} ${meaning}`;
const section = (heading: string, lines: readonly string[]): string => [`${heading}:`, ...lines].join('\n  ');

const parametersOf = (topic: object): [ParameterName, Parameter<unknown>][] =>
  Object.entries(topic) as [ParameterName, Parameter<unknown>][];

/** An empty default is shown only where the command has made it so. */
function withDefault({ defaults = [] }: Page, name: ParameterName, meaning: string): string {
  const text = defaults.findLast(([each]) => each === name)?.[1] ?? (parameterOf(name).default || undefined);
  return text === undefined ? meaning : `${meaning} (default: ${text || '""'})`;
}

const openingOf = ({ usage, summary }: Page): string => `Usage: ${usage.join('\n       ')}\n\n${summary}`;

function shortHelp(page: Page, commandName: string): string {
  const common = page.common.map(
    ([name, value, meaning]): Row => [`--${name} <${value}>`, withDefault(page, name, meaning)],
  );
  return [
    openingOf(page),
    section('Common flags', [...(page.ownFlags ?? []), ...common].map(rowOf)),
    section('Examples', page.examples),
    `The parameters of redis.conf are flags too. List all: ${commandName} --help-all\n`,
  ].join('\n\n');
}

function fullHelp(page: Page, otherFlags: readonly Row[]): string {
  const topics = Object.entries(TOPICS).flatMap(([topic, parameters]) => {
    // These take effect only under `--emulate`.
    if (topic === 'valkey') return [];
    const rows = parametersOf(parameters)
      .filter(([name, { inert, hidden }]) => !inert && !hidden && !page.without?.includes(name))
      .map(
        ([name, { summary, syntax }]): Row => [
          `--${name} <value>`,
          syntax.onlyValue === undefined
            ? withDefault(page, name, page.meanings?.[name] ?? summary)
            : `${summary} (not supported in this version)`,
        ],
      );
    return rows.length === 0 ? [] : [section(`${topic[0].toUpperCase()}${topic.slice(1)}`, rows.map(rowOf))];
  });
  return [
    openingOf(page),
    section('Flags', [...(page.ownFlags ?? []), ...otherFlags, ...GENERAL_FLAGS].map(rowOf)),
    ...topics,
    "Redis's other parameters are accepted, and have no effect here.\n",
  ].join('\n\n');
}

/** Gives the command `--help` and `--help-all`. Only the latter lists `otherFlags`. */
export function addHelp(command: Command, page: Page, otherFlags: readonly Row[] = []): void {
  const name = command.parent ? `respite ${command.name()}` : 'respite';
  let all = false;
  command
    .configureHelp({ formatHelp: () => (all ? fullHelp(page, otherFlags) : shortHelp(page, name)) })
    .option('--help-all')
    .on('option:help-all', () => {
      all = true;
      command.help();
    });
}
