// The filters of CLIENT KILL, which Valkey's CLIENT LIST takes too. A command's `options` say which a release has.

import { ReplyError, syntaxError } from '../../base/errors.ts';
import { INT64_MAX } from '../../base/int64.ts';
import type { Call } from '../../engine/call.ts';
import type { Client, ClientType } from '../../engine/client.ts';
import { ageOf, describeClient } from '../../engine/client-description.ts';
import type { Since } from '../../engine/dialects/dialect.ts';
import type { Args } from '../../resp/args.ts';
import { userExists } from './login.ts';

export type ClientFilter = (client: Client) => boolean;
/** Reads an option's value. `option` is its name in upper case, with any `NOT-`. */
type FilterReader = (call: Call, option: string) => ClientFilter;

/** From here on CLIENT LIST takes these filters, and `ID` takes several ids. */
export const SHARED_FILTERS: Since = { valkey: '8.1.0' };

const TYPES = {
  NORMAL: 'normal',
  MASTER: 'master',
  PRIMARY: 'master',
  REPLICA: 'replica',
  SLAVE: 'replica',
  PUBSUB: 'pubsub',
} as const;
const KNOWN_LETTERS = { flags: 'ABEIMNOPRSTUbcdeirtux', capa: 'r' };
const BAD_ID = 'ERR client-id should be greater than 0';

export function readClientType(args: Args): ClientType {
  const name = args.acceptOneOf(Object.keys(TYPES) as (keyof typeof TYPES)[]);
  if (!name) throw new ReplyError(`ERR Unknown client type '${args.text()}'`);
  return TYPES[name];
}

function equalTo<Value>(wanted: Value, read: (client: Client) => Value): ClientFilter {
  return (client) => read(client) === wanted;
}

function readIds({ args, engine }: Call): ClientFilter {
  if (!engine.dialect.has(SHARED_FILTERS)) return equalTo(args.integerBetween(1, INT64_MAX, BAD_ID), ({ id }) => id);
  const ids = new Set<number>();
  while (!args.done && args.peek().toInteger() !== undefined) {
    const id = args.integerBetween(1, INT64_MAX, BAD_ID);
    // Only those that are connected, so that a long request cannot grow the set without bound.
    if (engine.clients.has(id)) ids.add(id);
  }
  return ({ id }) => ids.has(id);
}

function readSeconds(args: Args, option: string): number {
  const seconds = args.integer(`ERR ${option.toLowerCase()} is not an integer or out of range`);
  if (seconds <= 0) throw new ReplyError(`ERR ${option.toLowerCase()} should be greater than 0`);
  return seconds;
}

/** A client without the label matches no value, not even the empty one. */
const labelled =
  (read: (client: Client) => string): FilterReader =>
  ({ args }) =>
    equalTo<string | undefined>(args.text(), (client) => read(client) || undefined);

const withLetters =
  (field: keyof typeof KNOWN_LETTERS): FilterReader =>
  ({ args }, option) => {
    const text = args.text();
    const letters = [...new Set(text)];
    if (letters.some((letter) => !KNOWN_LETTERS[field].includes(letter))) {
      const filter = option.startsWith('NOT-') ? option : 'provided';
      throw new ReplyError(`ERR Unknown ${field} found in the ${filter} filter: ${text}`);
    }
    return (client) => letters.every((letter) => String(describeClient(client)[field]).includes(letter));
  };

const hostOf = ({ link: { address } }: Client): string =>
  address.slice(0, address.lastIndexOf(':')).replace(/^\[|\]$/g, '');

/** Each of these has a negation too, such as `NOT-ID`. */
const NEGATABLE: Readonly<Record<string, FilterReader>> = {
  ID: readIds,
  TYPE: ({ args }) => equalTo(readClientType(args), ({ type }) => type),
  ADDR: ({ args }) => equalTo(args.text(), ({ link }) => link.address),
  LADDR: ({ args }) => equalTo(args.text(), ({ link }) => link.localAddress),
  USER(call) {
    const user = call.args.text();
    if (!userExists(call, user)) throw new ReplyError(`ERR No such user '${user}'`);
    return (client) => describeClient(client).user === user;
  },
  NAME: labelled(({ name }) => name),
  'LIB-NAME': labelled(({ libraryName }) => libraryName),
  'LIB-VER': labelled(({ libraryVersion }) => libraryVersion),
  FLAGS: withLetters('flags'),
  CAPA: withLetters('capa'),
  IP: ({ args }) => equalTo(args.text(), hostOf),
  DB({ args, engine }, option) {
    const number = args.integer(`ERR ${option} is not an integer or out of range`);
    const highest = engine.keyspace.databases.length - 1;
    if (number < 0 || number > highest) throw new ReplyError(`ERR ${option} number should be between 0 and ${highest}`);
    return ({ db }) => db.number === number;
  },
};

const negated =
  (read: FilterReader): FilterReader =>
  (call, option) => {
    const matches = read(call, option);
    return (client) => !matches(client);
  };

const FILTERS: Readonly<Record<string, FilterReader>> = {
  ...NEGATABLE,
  ...Object.fromEntries(Object.entries(NEGATABLE).map(([option, read]) => [`NOT-${option}`, negated(read)])),
  MAXAGE({ args }, option) {
    const seconds = readSeconds(args, option);
    return (client) => ageOf(client) >= seconds;
  },
  IDLE({ args }, option) {
    const seconds = readSeconds(args, option);
    return (client) => Number(describeClient(client).idle) >= seconds;
  },
  SKIPME({ args, client: caller }) {
    const answer = args.acceptOneOf(['YES', 'NO']);
    if (!answer) throw syntaxError();
    return (client) => answer === 'NO' || client !== caller;
  },
};

const LATER_FILTERS = Object.keys(FILTERS).filter((option) => !/^(ID|TYPE|L?ADDR|USER|MAXAGE|SKIPME)$/.test(option));

/** The `options` that both commands have. */
export const FILTER_OPTIONS: Readonly<Record<string, Since>> = {
  ...Object.fromEntries(LATER_FILTERS.map((option) => [option, { valkey: '9.0.0' }])),
  PRIMARY: { valkey: '8.0.0' },
};

/** Valkey 9's filters, as choices of a syntax. */
export const LATER_FILTER_SYNTAX = LATER_FILTERS.map((option) => `${option} value`).join(' | ');

/** The clients that pass every filter in the rest of the request. Of a repeated filter, the last counts. */
export function readMatchingClients(call: Call, skipsCaller: boolean): Client[] {
  const { args, engine } = call;
  const filters = new Map<string, ClientFilter>([['SKIPME', (client) => !skipsCaller || client !== call.client]]);
  while (!args.done) {
    const option = args.acceptOneOf(Object.keys(FILTERS));
    if (!option || args.done) throw syntaxError();
    filters.set(option, FILTERS[option](call, option));
  }
  const tests = [...filters.values()];
  return [...engine.clients.values()].filter((client) => tests.every((matches) => matches(client)));
}
