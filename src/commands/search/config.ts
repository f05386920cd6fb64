import { ReplyError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { SettingError } from '../../engine/config/config.ts';
import { search } from '../../engine/config/topics/search.ts';
import { command } from '../../engine/definition.ts';
import { expectArguments } from './arguments.ts';
import { LATEST_DIALECT } from './querying.ts';

type ParameterName = keyof typeof search;

/** FT.CONFIG's name for a parameter is the rest of its own in upper case, with underscores, unless it stands here. */
const IRREGULAR_NAMES: Partial<Record<ParameterName, readonly string[]>> = {
  'search-ext-load': ['EXTLOAD'],
  'search-fork-gc-sleep-before-exit': ['FORKGC_SLEEP_BEFORE_EXIT'],
  'search-friso-ini': ['FRISOINI'],
  'search-gc-scan-size': ['GCSCANSIZE'],
  'search-io-threads': ['SEARCH_IO_THREADS'],
  'search-max-aggregate-results': ['MAXAGGREGATERESULTS'],
  'search-max-doctablesize': ['MAXDOCTABLESIZE'],
  'search-max-prefix-expansions': ['MAXEXPANSIONS', 'MAXPREFIXEXPANSIONS'],
  'search-max-search-results': ['MAXSEARCHRESULTS'],
  'search-min-prefix': ['MINPREFIX'],
  'search-min-stem-len': ['MINSTEMLEN'],
  'search-no-gc': ['NOGC'],
  'search-threads': ['SEARCH_THREADS'],
};

const olderNamesOf = (name: ParameterName): readonly string[] =>
  IRREGULAR_NAMES[name] ?? [name.slice('search-'.length).replaceAll('-', '_').toUpperCase()];

const BY_OLDER_NAME: ReadonlyMap<string, ParameterName> = new Map(
  (Object.keys(search) as ParameterName[]).flatMap((name) => olderNamesOf(name).map((older) => [older, name])),
);

function textOf({ engine: { config } }: Call, name: ParameterName): string | undefined {
  const value = config.values[name];
  return typeof value === 'boolean' ? String(value) : config.format(name) || undefined;
}

function list(call: Call, describes: boolean): void {
  const { args, reply } = call;
  const wanted = args.text().toUpperCase();
  const found = [...BY_OLDER_NAME].filter(([older]) => wanted === '*' || wanted === older);
  const isFlat = reply.protocol === 2;
  if (isFlat) reply.array(found.length);
  else reply.map(found.length);
  for (const [older, name] of found) {
    if (isFlat) reply.array(describes ? 5 : 2);
    reply.status(older);
    if (describes && !isFlat) reply.map(2);
    if (describes) for (const text of ['Description', search[name].summary, 'Value']) reply.status(text);
    reply.bulkOrNull(textOf(call, name));
  }
}

function set(call: Call): void {
  const { args, engine, reply } = call;
  const older = args.text().toUpperCase();
  const name = BY_OLDER_NAME.get(older);
  if (!name) throw new ReplyError('Invalid option');
  if (search[name].access === 'immutable') throw new ReplyError('Not modifiable at runtime');
  expectArguments(call, 1, 1);
  const value = args
    .text()
    .replace(/^true$/i, 'yes')
    .replace(/^false$/i, 'no');
  if (older === 'DEFAULT_DIALECT' && Number(value) > LATEST_DIALECT) {
    throw new ReplyError(`Default dialect version cannot be higher than ${LATEST_DIALECT}`);
  }
  try {
    engine.config.set([[name, value]]);
  } catch (error) {
    throw error instanceof SettingError ? new ReplyError(`Invalid value for ${older}: ${error.message}`) : error;
  }
  reply.ok();
}

export const config = command({
  name: 'FT.CONFIG',
  summary: 'Reads, describes or sets a `search-` parameter under its older name.',
  since: '1.0.0',
  flags: ['readonly'],
  categories: ['admin', 'search'],
  syntax: 'action option [value]',
  arity: -1,
  run(call) {
    expectArguments(call, 2);
    const action = call.args.acceptOneOf(['GET', 'HELP', 'SET']);
    if (!action) throw new ReplyError('No such configuration action');
    if (action === 'SET') set(call);
    else list(call, action === 'HELP');
  },
});
