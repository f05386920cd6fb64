import { splitWords } from '../../base/quoting.ts';
import { Failure } from './failure.ts';
import type { Format, Style } from './format.ts';
import { bytesOf, textOf, type Words } from './reply.ts';

export interface Address {
  host: string;
  port: number;
  /** A Unix socket, which overrides the other two. */
  path?: string;
}

/** What goes to the server is bytes. Hosts and paths are text. */
export interface Options extends Address, Format {
  user?: string;
  password?: string;
  /** True for the password in REDIS_URL, which is meant for that server alone. */
  passwordIsBound?: boolean;
  name?: string;
  db: number;
  protocol?: 2 | 3;
  family?: 4 | 6;
  connectTimeoutMs: number;
  tls?: boolean;
  insecure?: boolean;
  sni?: string;
  cacert?: string;
  cert?: string;
  key?: string;
  /** Negative for no end. */
  repeat: number;
  intervalMs: number;
  followsRedirects?: boolean;
  failsOnError?: boolean;
  showsPushes: boolean;
  asksForPassword?: boolean;
  warnsOfPassword?: boolean;
  quotedInput?: boolean;
  appendsInput?: boolean;
  inputTag?: string;
  script?: string;
  mode?: 'scan' | 'pipe' | 'help' | 'version';
  pattern?: string;
  count: number;
  pipeTimeoutMs: number;
  command: Words;
}

type Changes = Partial<Options>;

/** The longest wait that a timer takes. */
const MAX_WAIT_MS = 2 ** 31 - 1;
const URL_FORM = /^(?:redis|valkey)(s?):\/\/(?:(.*)@)?(?:\[([^\]]+)\]|([^:/?]*))(?::([^/?]*))?(?:\/([^?]*))?(\?.*)?$/is;

function integer(text: string, what: string, form = /^\d{1,15}$/): number {
  if (!form.test(text)) throw new Failure(`Invalid ${what}.`);
  return Number(text);
}

function portOf(text: string): number {
  const port = integer(text, 'server port');
  if (port > 65535) throw new Failure('Invalid server port.');
  return port;
}

function milliseconds(seconds: string, what: string): number {
  if (seconds.trim() === '' || !(Number(seconds) >= 0)) throw new Failure(`Invalid ${what}.`);
  return Math.min(Number(seconds) * 1000, MAX_WAIT_MS);
}

function yesOrNo(text: string): boolean {
  if (!/^[yn]/i.test(text)) throw new Failure("Invalid value for --show-pushes: give 'yes' or 'no'.");
  return /^y/i.test(text);
}

export function unquote(text: string): string {
  const words = splitWords(text);
  if (words?.length !== 1) throw new Failure('Invalid quoted string');
  return words[0];
}

export const addressOf = (host: string, port: string): Address => ({ host: textOf(host), port: portOf(port) });

const percentDecoded = (text: string): string =>
  text.replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));

/** Not by `new URL`, which refuses the unescaped passwords that redis-cli takes. No message repeats the URL. */
function parseUrl(url: string): Changes {
  const match = URL_FORM.exec(url);
  if (!match) throw new Failure('Invalid URI scheme');
  const [, secure, credentials, ipv6, name, port, db, query] = match;
  // A single word before the @ is a password.
  const [, user, password] = /^(?:([^:]*):)?(.*)$/s.exec(credentials ?? '') ?? [];
  const database = db || new URLSearchParams(query).get('db');
  return {
    ...(secure && { tls: true }),
    ...((ipv6 || name) && { host: textOf(ipv6 || name) }),
    ...(port && { port: portOf(port) }),
    ...(database && { db: integer(database, 'database number') }),
    ...(user && { user: percentDecoded(user) }),
    ...(password && { password: percentDecoded(password) }),
  };
}

function fromEnvironment(url: string): Changes {
  try {
    return parseUrl(bytesOf(url.trim()));
  } catch (error) {
    throw new Failure(`REDIS_URL: ${(error as Failure).message}`);
  }
}

const style = (chosen: Style): Changes => ({ style: chosen });

/** A function takes the word after its flag. */
const FLAGS: Readonly<Record<string, Changes | ((value: string) => Changes) | undefined>> = {
  '-h': (host) => ({ host: textOf(host) }),
  '-p': (port) => ({ port: portOf(port) }),
  '-s': (path) => ({ path: textOf(path) }),
  '-u': parseUrl,
  '-t': (seconds) => ({ connectTimeoutMs: milliseconds(seconds, 'connection timeout for -t') }),
  '-4': { family: 4 },
  '-6': { family: 6 },
  '-a': (password) => ({ password }),
  '--pass': (password) => ({ password }),
  '--user': (user) => ({ user }),
  '--askpass': { asksForPassword: true },
  '--no-auth-warning': {},
  '--name': (name) => ({ name }),
  '-n': (db) => ({ db: integer(db, 'database number') }),
  '-2': { protocol: 2 },
  '-3': { protocol: 3 },
  '-c': { followsRedirects: true },
  '--tls': { tls: true },
  '--insecure': { insecure: true },
  '--sni': (name) => ({ sni: textOf(name) }),
  '--cacert': (path) => ({ cacert: textOf(path) }),
  '--cert': (path) => ({ cert: textOf(path) }),
  '--key': (path) => ({ key: textOf(path) }),
  '-r': (times) => ({ repeat: integer(times, 'repeat count for -r', /^-?\d{1,15}$/) }),
  '-i': (seconds) => ({ intervalMs: milliseconds(seconds, 'interval for -i') }),
  '-e': { failsOnError: true },
  '-x': { appendsInput: true },
  '-X': (inputTag) => ({ inputTag }),
  '--quoted-input': { quotedInput: true },
  '--eval': (path) => ({ script: textOf(path) }),
  '--raw': style('raw'),
  '--no-raw': style('terminal'),
  '--csv': style('csv'),
  '--json': style('json'),
  '--quoted-json': style('quoted-json'),
  '-d': (betweenItems) => ({ betweenItems }),
  '-D': (afterReply) => ({ afterReply }),
  '--show-pushes': (answer) => ({ showsPushes: yesOrNo(answer) }),
  '--scan': { mode: 'scan' },
  '--pattern': (pattern) => ({ pattern }),
  '--quoted-pattern': (pattern) => ({ pattern: unquote(pattern) }),
  '--count': (count) => ({ count: integer(count, 'count for --count') }),
  '--pipe': { mode: 'pipe' },
  '--pipe-timeout': (seconds) => ({ pipeTimeoutMs: milliseconds(seconds, 'timeout for --pipe-timeout') }),
  '--help': { mode: 'help' },
  '--version': { mode: 'version' },
  '-v': { mode: 'version' },
};

export const FLAG_NAMES = Object.keys(FLAGS);

const LACKING =
  /^--(stat|latency.*|lru-test|replica|slave|(functions-)?rdb|(big|mem|hot)keys.*|keystats.*|cursor|top|intrinsic-latency|ldb.*|cluster.*|verbose|vset-recall.*|cacertdir|tls-cipher.*)$/;
const EXCLUSIVE = [
  ['-2', '-3'],
  ['-4', '-6'],
  ['-c', '-s'],
  ['-x', '-X'],
];

/** Flags end at the first word that is none, so a command's arguments may start with a dash. */
function readFlags(args: Words): { changes: Changes; used: Set<string> } {
  const changes: Changes = {};
  const used = new Set<string>();
  let at = 0;
  while (args[at]?.startsWith('-')) {
    const flag = args[at++];
    const effect = FLAGS[flag === '-h' && at === args.length ? '--help' : flag];
    if (LACKING.test(flag)) throw new Failure(`respite cli does not have redis-cli's option ${flag}.`);
    if (!effect || (typeof effect === 'function' && at === args.length)) {
      throw new Failure(`Unrecognized option or bad number of args for: '${textOf(flag)}'`);
    }
    Object.assign(changes, typeof effect === 'function' ? effect(args[at++]) : effect);
    used.add(flag);
  }
  const clash = EXCLUSIVE.find((flags) => flags.every((flag) => used.has(flag)));
  if (clash) throw new Failure(`Options ${clash.join(' and ')} are mutually exclusive.`);
  return { changes: { ...changes, command: args.slice(at) }, used };
}

export function parseOptions(args: Words, env: NodeJS.ProcessEnv, toTerminal: boolean): Options {
  const { changes, used } = readFlags(args);
  const usesAny = (...flags: string[]): boolean => flags.some((flag) => used.has(flag));
  // A flag that names a server sets all of REDIS_URL aside, so that its password goes to no other server.
  const url = usesAny('-h', '-p', '-s', '-u', '--help', '--version', '-v') ? undefined : env.REDIS_URL;
  const ofUrl = url ? fromEnvironment(url) : {};
  return {
    host: '127.0.0.1',
    port: 6379,
    db: 0,
    connectTimeoutMs: 0,
    repeat: 1,
    intervalMs: 0,
    count: 10,
    pipeTimeoutMs: 30_000,
    command: [],
    style: toTerminal ? 'terminal' : 'raw',
    betweenItems: '\n',
    afterReply: '\n',
    showsPushes: toTerminal,
    protocol: usesAny('--json', '--quoted-json') ? 3 : 2,
    warnsOfPassword: changes.password !== undefined && !used.has('--no-auth-warning'),
    ...(env.REDISCLI_AUTH && { password: bytesOf(env.REDISCLI_AUTH) }),
    passwordIsBound: ofUrl.password !== undefined && !usesAny('-a', '--pass', '--askpass'),
    ...ofUrl,
    ...changes,
  };
}
