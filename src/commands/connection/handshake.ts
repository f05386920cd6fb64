import { ReplyError, syntaxError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { bytesOfText } from '../../engine/config/encoding.ts';
import { command } from '../../engine/definition.ts';
import { OWN_NAME } from '../../engine/dialects/valkey-features.ts';
import type { Args } from '../../resp/args.ts';
import type { RespVersion } from '../../resp/reply.ts';
import { describeModules } from '../server/module-list.ts';
import { replyWith } from '../shared/structured-reply.ts';
import { readClientName } from './client.ts';
import { ALWAYS_ALLOWED } from './flags.ts';
import { type Credentials, logIn } from './login.ts';

const HELLO_NEEDS_LOGIN =
  'NOAUTH HELLO must be called with the client already authenticated, otherwise the HELLO <proto> AUTH <user> <pass> ' +
  'option can be used to authenticate the client and select the RESP protocol version at the same time';

const auth = command({
  name: 'AUTH',
  summary: 'Logs the connection in.',
  since: '1.0.0',
  flags: ALWAYS_ALLOWED,
  syntax: '[username] password',
  run(call) {
    const { args, reply } = call;
    if (args.remaining > 2) throw syntaxError();
    logIn(call, { username: args.remaining === 2 ? args.text() : undefined, password: args.text() });
    reply.ok();
  },
});

function readProtocol(args: Args): RespVersion {
  const version = args.integer('ERR Protocol version is not an integer or out of range');
  if (version !== 2 && version !== 3) throw new ReplyError('NOPROTO unsupported protocol version');
  return version;
}

function readHelloOptions(call: Call): { credentials?: Credentials; name?: string } {
  const { args } = call;
  let credentials: Credentials | undefined;
  let name: string | undefined;
  while (!args.done) {
    if (args.acceptWith('AUTH', 2)) credentials = { username: args.text(), password: args.text() };
    else if (args.acceptWith('SETNAME')) name = readClientName(call);
    else throw new ReplyError(`ERR Syntax error in HELLO option '${args.text()}'`);
  }
  return { credentials, name };
}

function introduceServer({ client, engine, reply }: Call): void {
  const { config, info, dialect } = engine;
  const posesAsRedis = config.values['extended-redis-compatibility'];
  const zone = dialect.has(OWN_NAME) ? config.values['availability-zone'] : '';
  replyWith(reply, {
    server: posesAsRedis ? 'redis' : dialect.product,
    version: posesAsRedis ? dialect.redisVersion : dialect.version,
    proto: reply.protocol,
    id: client.id,
    mode: info.read('Cluster').cluster_enabled ? 'cluster' : 'standalone',
    role: info.read('Replication').role === 'master' ? 'master' : 'replica',
    modules: describeModules(engine),
    availability_zone: zone === '' ? undefined : bytesOfText(zone),
  });
}

const hello = command({
  name: 'HELLO',
  summary: 'Chooses the protocol version and describes the server. It can also log in and name the connection.',
  since: '6.0.0',
  flags: ALWAYS_ALLOWED,
  syntax: '[version:int [AUTH username password] [SETNAME name]]',
  run(call) {
    const { args, client, reply } = call;
    const protocol = args.done ? reply.protocol : readProtocol(args);
    const { credentials, name = client.name } = readHelloOptions(call);
    if (credentials) logIn(call, credentials);
    if (!client.loggedIn) throw new ReplyError(HELLO_NEEDS_LOGIN);
    client.name = name;
    client.reply.protocol = protocol;
    reply.protocol = protocol;
    introduceServer(call);
  },
});

export const handshakeCommands = [auth, hello];
