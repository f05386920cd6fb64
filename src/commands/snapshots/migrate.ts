import { ReplyError, syntaxError } from '../../base/errors.ts';
import { addInt64, type Int64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import { type MigrationLink, MigrationLinks } from '../../cluster/migration-links.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { KeyPosition } from '../../engine/key-specs.ts';
import { Payloads } from '../../persistence/payloads.ts';
import { type Args, int64Of, type Word } from '../../resp/args.ts';

const KEY_INDEX = 3;
const MAX_HOST_BYTES = 255;
const FIRST_OPTION = 6;
const KEY_FLAGS = ['RW', 'access', 'delete'];
const DEFAULT_TIMEOUT_MS = 1000;

interface Migration {
  readonly host: string;
  readonly port: number;
  readonly database: Int64;
  readonly timeoutMs: number;
  readonly keys: readonly Slice[];
  readonly copy: boolean;
  readonly replace: boolean;
  readonly credentials: readonly Slice[];
}

interface Outcome {
  /** The keys that the target has taken. */
  readonly arrived: readonly Slice[];
  readonly error: string | undefined;
}

/** In bytes of its own, as it outlives the read buffer. */
function readMigration(request: Args): Migration {
  const args = request.copy();
  const [, host, port, key, database, timeout] = args.take(FIRST_OPTION);
  const options = { copy: false, replace: false, credentials: [] as Slice[], keys: [key] };
  while (!args.done) {
    if (args.accept('COPY')) options.copy = true;
    else if (args.accept('REPLACE')) options.replace = true;
    else if (args.accept('AUTH')) options.credentials = args.take(1);
    else if (args.accept('AUTH2')) options.credentials = args.take(2);
    else if (!args.accept('KEYS')) throw syntaxError();
    else if (key.length === 0) options.keys = args.rest();
    else throw new ReplyError('ERR When using MIGRATE KEYS option, the key argument must be set to the empty string');
  }
  if (host.length > MAX_HOST_BYTES) throw new ReplyError(`ERR the host name is longer than ${MAX_HOST_BYTES} bytes`);
  const timeoutMs = Math.max(0, Number(int64Of(timeout))) || DEFAULT_TIMEOUT_MS;
  return { ...options, host: host.toString(), port: Number(port.toInteger()), database: int64Of(database), timeoutMs };
}

/** Passwords are stepped over, as one may be spelled KEYS. */
function findKeys(args: Args): KeyPosition[] {
  for (let at = FIRST_OPTION; at < args.count; at++) {
    if (args.at(at).is('KEYS')) {
      const count = args.at(KEY_INDEX).length === 0 ? args.count - at - 1 : 0;
      return Array.from({ length: count }, (_, n) => ({ index: at + 1 + n, flags: KEY_FLAGS }));
    }
    at += args.at(at).is('AUTH') ? 1 : args.at(at).is('AUTH2') ? 2 : 0;
  }
  return [{ index: KEY_INDEX, flags: KEY_FLAGS }];
}

/** A request for each key that exists. */
function restoreRequests({ db, engine }: Call, { keys, replace }: Migration): Word[][] {
  const name = engine.config.values['cluster-enabled'] ? 'RESTORE-ASKING' : 'RESTORE';
  return keys.flatMap((key) => {
    const entry = db.keys.findForRead(key);
    if (!entry) return [];
    const deadline = db.keys.deadlineOf(entry);
    const ttl = deadline === undefined ? 0 : (addInt64(deadline, -db.now) as Int64) || 1;
    return [[name, key, ttl, engine.service(Payloads).ofValue(db, entry), ...(replace ? ['REPLACE'] : [])]];
  });
}

function errorIn(replies: readonly string[], expected: number, link: MigrationLink): string | undefined {
  const refusal = replies.find((line) => line.startsWith('-'));
  if (refusal) return `ERR Target instance replied with error: ${refusal.slice(1)}`;
  if (replies.length === expected) return undefined;
  if (link.connected) return 'IOERR error or timeout reading to target instance';
  return `IOERR error or timeout ${link.timedOut ? 'connecting to the client' : 'writing to target instance'}`;
}

/** No key is sent until the login and the database are accepted, so none can land in the wrong place. */
async function transfer(link: MigrationLink, migration: Migration, requests: readonly Word[][]): Promise<Outcome> {
  const { credentials, database, timeoutMs } = migration;
  const greeting = [...(credentials.length > 0 ? [['AUTH', ...credentials]] : []), ['SELECT', database]];
  const error = errorIn(await link.exchange(greeting, timeoutMs), greeting.length, link);
  if (error) return { arrived: [], error };
  const replies = await link.exchange(requests, timeoutMs);
  const arrived = requests.filter((_, at) => replies[at]?.startsWith('+')).map(([, key]) => key as Slice);
  return { arrived, error: errorIn(replies, requests.length, link) };
}

function conclude(call: Call, { copy }: Migration, { arrived, error }: Outcome): void {
  const { db, engine, log, reply } = call;
  const deleted = copy ? [] : arrived.filter((key) => db.keys.delete(key));
  if (deleted.length > 0) log.insteadAll(['DEL', ...deleted]);
  if (error) engine.executor.fail(call, new ReplyError(error));
  else reply.ok();
}

/**
 * Keeps the command's unit open and all other commands waiting, as Redis does, so that no write can fall between a
 * key's copying and its removal. The event loop goes on turning: the target may live in this process.
 */
function whileOthersWait(call: Call, work: Promise<Outcome>, finish: (outcome: Outcome) => void): void {
  const { executor, gates } = call.engine;
  const retries: (() => void)[] = [];
  gates.set('busy', (other) => {
    retries.push(executor.postpone(other, () => {}));
    return 'held';
  });
  executor.suspend();
  void work.then((outcome) => {
    gates.set('busy', undefined);
    executor.resume(call, () => finish(outcome));
    for (const retry of retries) retry();
  });
}

export const migrate = command({
  name: 'MIGRATE',
  summary: 'Moves keys to another server. Other commands wait until it is over.',
  since: '2.6.0',
  flags: ['write'],
  syntax:
    'host port:int key destination-db:int timeout:int [COPY] [REPLACE] [AUTH password | AUTH2 username password] [KEYS keys:key...]',
  keys: [
    'RW access delete',
    {
      flags: 'RW access delete incomplete',
      begin: { type: 'keyword', keyword: 'KEYS', startFrom: -2 },
      find: { type: 'range', lastKey: -1, keyStep: 1, limit: 0 },
    },
  ],
  categories: ['keyspace', 'dangerous'],
  tips: ['nondeterministic_output'],
  findKeys,
  run(call) {
    const { args, client, engine, reply } = call;
    const migration = readMigration(args);
    const { host, port } = migration;
    const requests = restoreRequests(call, migration);
    if (requests.length === 0) return reply.status('NOKEY');
    if (engine.executor.client !== client) throw new ReplyError('ERR MIGRATE is not allowed from script');
    if (host === '' || !(port > 0 && port < 2 ** 16))
      throw new ReplyError('IOERR error or timeout connecting to the client');
    const link = engine.service(MigrationLinks).to(host, port);
    whileOthersWait(call, transfer(link, migration, requests), (outcome) => conclude(call, migration, outcome));
  },
});
