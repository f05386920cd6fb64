import type { IncomingHttpHeaders } from 'node:http';
import type { Engine } from '../engine/engine.ts';
import { CommandList } from './command-list.ts';
import { readCommands } from './json-commands.ts';
import { badRequest } from './refusal.ts';
import { type Target, unescaped } from './target.ts';

export type Format = 'json' | 'base64' | 'resp2';

/** What one request asks for. */
export interface Order {
  readonly kind: 'command' | 'pipeline' | 'transaction' | 'stream';
  readonly commands: CommandList;
  readonly format: Format;
  readonly database: number;
  /** The name of its client while it runs. */
  readonly name: string;
  /** Whether its client is an observer while it runs. */
  readonly observes: boolean;
  /** For a monitor: the name of the clients whose commands it leaves out. */
  readonly except: string | undefined;
}

const ENDPOINTS = new Map<string, Order['kind']>([
  ['/', 'command'],
  ['/pipeline', 'pipeline'],
  ['/multi-exec', 'transaction'],
]);
const STREAMS = /^\/(?:monitor|[ps]?subscribe)(?:\/|$)/i;
const CLIENT_NAME = /^[!-~]{0,128}$/;

function choiceIn(headers: IncomingHttpHeaders, name: string, choices: readonly string[]): string | undefined {
  const value = headers[name]?.toString().toLowerCase();
  if (value && !choices.includes(value)) throw badRequest(`the ${name} header must be ${choices.join(' or ')}`);
  return value;
}

function formatOf(headers: IncomingHttpHeaders, kind: Order['kind']): Format {
  const base64 = choiceIn(headers, 'upstash-encoding', ['base64']);
  const resp2 = choiceIn(headers, 'upstash-response-format', ['json', 'resp2']) === 'resp2';
  if (base64 && resp2) throw badRequest('a resp2 response cannot be encoded as base64');
  if (resp2 && kind !== 'transaction') return 'resp2';
  return base64 ? 'base64' : 'json';
}

function nameIn(headers: IncomingHttpHeaders): string {
  const name = headers['respite-client-name']?.toString() ?? '';
  if (name === '' || CLIENT_NAME.test(name)) return name;
  throw badRequest('the respite-client-name header must be up to 128 characters of ASCII, without spaces');
}

function observesIn(headers: IncomingHttpHeaders, kind: Order['kind']): boolean {
  const observes = choiceIn(headers, 'respite-observer', ['yes']) !== undefined;
  if (observes && kind === 'transaction') throw badRequest('an observer cannot send a transaction: use /pipeline');
  return observes;
}

const valueIn = ({ query }: Target, wanted: string): string | undefined => query.find(([name]) => name === wanted)?.[1];

function databaseIn(target: Target, databases: number): number {
  const text = valueIn(target, 'db');
  if (text === undefined) return 0;
  if (/^\d+$/.test(text) && Number(text) < databases) return Number(text);
  throw badRequest('DB index is out of range');
}

const bytesOf = (text: string): Buffer => Buffer.from(text, 'latin1');

/** A slash at the end adds no argument. */
const wordsOfPath = (path: string): Buffer[] => path.slice(1).replace(/\/$/, '').split('/').map(unescaped).map(bytesOf);

/** The path, then the body, then each parameter's name and value. */
function commandInUrl({ path, query }: Target, body: Buffer): CommandList {
  const options = query.flatMap(([name, value]) => (value ? [name, value] : [name]));
  return CommandList.of([...wordsOfPath(path), ...(body.length > 0 ? [body] : []), ...options.map(bytesOf)]);
}

/** Throws a Refusal. */
export function orderOf(target: Target, headers: IncomingHttpHeaders, body: Buffer, engine: Engine): Order {
  const { path } = target;
  if (!path.startsWith('/')) throw badRequest('the path must start with a slash');
  const endpoint = ENDPOINTS.get(path) ?? ENDPOINTS.get(path.replace(/\/$/, ''));
  const kind = endpoint ?? (STREAMS.test(path) ? 'stream' : 'command');
  const format = formatOf(headers, kind);
  const name = nameIn(headers);
  const observes = observesIn(headers, kind);
  if (kind === 'stream') {
    const commands = CommandList.of(wordsOfPath(path));
    return { kind, commands, format: 'json', database: 0, name, observes, except: valueIn(target, 'except') };
  }
  if (!endpoint)
    return { kind, commands: commandInUrl(target, body), format, database: 0, name, observes, except: undefined };
  const base64 = choiceIn(headers, 'respite-encoding', ['base64']) !== undefined;
  const commands = readCommands(body, kind !== 'command', base64, engine.heap);
  return {
    kind,
    commands,
    format,
    database: databaseIn(target, engine.keyspace.databases.length),
    name,
    observes,
    except: undefined,
  };
}
