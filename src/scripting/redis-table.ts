import { loadCrypto } from '../base/built-ins.ts';
import { formatDouble } from '../base/doubles.ts';
import { Digits } from '../bytes/digits.ts';
import { Slice } from '../bytes/slice.ts';
import { OWN_NAME } from '../engine/dialects/valkey-features.ts';
import type { Engine } from '../engine/engine.ts';
import { TO_AOF, TO_REPLICAS } from '../engine/write-log.ts';
import { Args } from '../resp/args.ts';
import { pushError, raiseError } from './error-tables.ts';
import { LONGEST_TEXT, type Lua, NUMBER, STRING } from './lua/lua.ts';
import { ScriptClient } from './script-client.ts';

const LOG_LEVELS = ['debug', 'verbose', 'notice', 'warning'] as const;
const EVERYBODY = TO_AOF | TO_REPLICAS;
/** How many numeric arguments have a reusable place to be spelled in. */
const KEPT_SPELLINGS = 32;
const ARITY_IN_ACL_CHECK = '8.0.0';

export const sha1Of = (bytes: Slice): string => loadCrypto().createHash('sha1').update(bytes.toBuffer()).digest('hex');

const versionNumber = (version: string): number =>
  version.split('.').reduce((sum, part) => sum * 256 + Number(part), 0);

/** Pushes the part of the `redis` table that a library also has while it loads. */
export function pushBasicRedisTable(lua: Lua, engine: Engine): void {
  const { dialect } = engine;
  lua.pushTable();
  lua.setFields({
    log: () => log(lua, engine),
    ...Object.fromEntries(LOG_LEVELS.map((level, rank) => [`LOG_${level.toUpperCase()}`, rank])),
    REDIS_VERSION: dialect.redisVersion,
    REDIS_VERSION_NUM: versionNumber(dialect.redisVersion),
    ...(dialect.has(OWN_NAME) && {
      SERVER_NAME: dialect.product,
      VALKEY_VERSION: dialect.version,
      VALKEY_VERSION_NUM: versionNumber(dialect.version),
    }),
  });
}

export function pushRedisTable(lua: Lua, engine: Engine): void {
  const client = engine.service(ScriptClient);
  const commands = new CommandBridge(lua, engine, client);
  pushBasicRedisTable(lua, engine);
  lua.setFields({
    call: () => commands.call(true),
    pcall: () => commands.call(false),
    acl_check_cmd: () => commands.checkAccess(),
    error_reply: () => errorReply(lua),
    status_reply: () => statusReply(lua),
    sha1hex: () => sha1hex(lua),
    setresp: () => setProtocol(lua, client),
    set_repl: () => setTargets(lua, engine),
    ...{ REPL_NONE: 0, REPL_AOF: TO_AOF, REPL_SLAVE: TO_REPLICAS, REPL_REPLICA: TO_REPLICAS, REPL_ALL: EVERYBODY },
  });
}

/** Turns a Lua call's arguments into a command, whose words are borrowed from Lua's memory. */
class CommandBridge {
  private readonly args = new Args();
  private readonly strings: Slice[] = [];
  private readonly spellings = Array.from({ length: KEPT_SPELLINGS }, () => new Digits());

  constructor(
    private readonly lua: Lua,
    private readonly engine: Engine,
    private readonly client: ScriptClient,
  ) {}

  call(raises: boolean): number {
    const { lua, client } = this;
    const problem = this.readArguments();
    if (problem) pushError(lua, this.engine.dialect.reword(`ERR ${problem}`));
    else {
      client.run(this.args);
      lua.pop(lua.top);
      client.reply.pushTo(lua);
    }
    return raises && (problem || client.reply.failed) ? lua.raise() : 1;
  }

  checkAccess(): number {
    const { lua, args } = this;
    const problem = this.readArguments();
    if (problem) raiseError(lua, problem);
    const command = this.engine.commands.find(args);
    if (!command) return raiseError(lua, 'Invalid command passed to redis.acl_check_cmd()');
    if (!command.takes(args.count) && this.engine.dialect.has(ARITY_IN_ACL_CHECK))
      raiseError(lua, 'Wrong number of args for redis.acl_check_cmd()');
    lua.pushBoolean(this.client.permits(command, args));
    return 1;
  }

  /** Returns what is wrong with them, if anything is. */
  private readArguments(): string | undefined {
    const { lua, args, strings } = this;
    const count = lua.top;
    if (count === 0) return 'Please specify at least one argument for this redis lib call';
    while (strings.length < count) strings.push(new Slice());
    for (let at = 0; at < count; at++) {
      const type = lua.type(at + 1);
      if (type === STRING) args.words[at] = lua.borrow(at + 1, strings[at]);
      else if (type === NUMBER) args.words[at] = this.spell(lua.number(at + 1), at);
      else return 'Lua redis lib command arguments must be strings or integers';
    }
    args.count = count;
    return undefined;
  }

  /** With all its digits, where Lua's own conversion keeps 14. */
  private spell(value: number, at: number): Slice {
    if (Number.isSafeInteger(value) && at < KEPT_SPELLINGS) return this.spellings[at].of(value + 0);
    return Slice.from(Number.isInteger(value) && Math.abs(value) <= 2 ** 62 ? BigInt(value) : formatDouble(value));
  }
}

function log(lua: Lua, { logger }: Engine): number {
  if (lua.top < 2) raiseError(lua, 'redis.log() requires two arguments or more.');
  if (!lua.api.lua_isnumber(lua.thread, 1)) raiseError(lua, 'First argument must be a number (log level).');
  const level = LOG_LEVELS[Math.trunc(lua.checkNumber(1))] ?? raiseError(lua, 'Invalid log level.');
  const words: string[] = [];
  for (let index = 2, room = LONGEST_TEXT; index <= lua.top && room > 0; index++) {
    if (!lua.coerceToString(index)) continue;
    words.push(lua.text(index, room));
    room -= lua.stringLength(index);
  }
  logger.log(level, Buffer.from(words.join(' '), 'latin1').toString());
  return 0;
}

function errorReply(lua: Lua): number {
  const valid = lua.top === 1 && lua.type(1) === STRING;
  pushError(lua, valid ? lua.text(1).replace(/^-/, '') : 'ERR wrong number or type of arguments');
  return 1;
}

function statusReply(lua: Lua): number {
  if (lua.top !== 1 || lua.type(1) !== STRING) return errorReply(lua);
  lua.pushTable(0, 1);
  lua.pushCopy(1);
  lua.setField('ok');
  return 1;
}

function sha1hex(lua: Lua): number {
  if (lua.top !== 1) raiseError(lua, 'wrong number of arguments');
  lua.pushText(sha1Of(lua.coerceToString(1) ? lua.borrow(1, new Slice()) : new Slice()));
  return 1;
}

function onlyInteger(lua: Lua, name: string): number {
  if (lua.top !== 1) raiseError(lua, `redis.${name}() requires one argument.`);
  return Math.trunc(lua.api.lua_tonumber(lua.thread, 1));
}

function setProtocol(lua: Lua, { reply }: ScriptClient): number {
  const version = onlyInteger(lua, 'setresp');
  reply.protocol = version === 2 || version === 3 ? version : raiseError(lua, 'RESP version must be 2 or 3.');
  return 0;
}

function setTargets(lua: Lua, engine: Engine): number {
  const targets = onlyInteger(lua, 'set_repl');
  if (!(targets >= 0 && targets <= EVERYBODY))
    raiseError(lua, 'Invalid replication flags. Use REPL_AOF, REPL_REPLICA, REPL_ALL or REPL_NONE.');
  engine.log.targets = targets;
  return 0;
}
