import { loadCrypto } from '../../base/built-ins.ts';
import { ReplyError, wrongArity } from '../../base/errors.ts';
import { AccessControl, commandDenied, scopeOf } from '../../engine/acl/access-control.ts';
import type { DenialEntry } from '../../engine/acl/denial-log.ts';
import { lowerCase } from '../../engine/acl/rule-error.ts';
import { command } from '../../engine/definition.ts';
import { orderedNames } from '../../engine/dialects/released-order.ts';
import { Args } from '../../resp/args.ts';
import { subcommandSyntaxError } from '../shared/container.ts';
import { asDouble, replyWith, type Structure } from '../shared/structured-reply.ts';
import { FOR_ADMINS, FOR_ANYONE } from './flags.ts';

const QUOTED_BYTES = 128;
const DEFAULT_PASSWORD_BITS = 256;
const MAX_PASSWORD_BITS = 4096;
const DEFAULT_LOG_ENTRIES = 10;

const categories = command({
  name: 'ACL CAT',
  summary: 'Returns the categories, or the commands in one.',
  since: '6.0.0',
  flags: FOR_ANYONE,
  syntax: '[category]',
  run({ args, engine, reply }) {
    if (args.remaining > 1) throw subcommandSyntaxError(args);
    if (args.done) return reply.bulks(orderedNames(engine.dialect, 'ACL CAT', engine.commands.groups.categories));
    const typed = args.text().slice(0, QUOTED_BYTES);
    const category = engine.commands.groups.categories.find((each) => each === lowerCase(typed));
    if (!category) throw new ReplyError(`ERR Unknown category '${typed}'`);
    const commands = engine.commands.all(engine.commands.names);
    reply.bulks(commands.flatMap((each) => (each.categories.includes(category) ? each.name : [])));
  },
});

const dryRun = command({
  name: 'ACL DRYRUN',
  summary: 'Tells whether a user may run a command, without running it.',
  since: '7.0.0',
  flags: FOR_ADMINS,
  syntax: 'username command [argument]...',
  run({ args, client, engine, reply }) {
    const name = args.text();
    const user = engine.service(AccessControl).users.find(name)?.user;
    if (!user) throw new ReplyError(`ERR User '${name}' not found`);
    const request = new Args(args.rest());
    const tried = engine.commands.find(request);
    if (!tried) throw new ReplyError(`ERR Command '${request.at(0)}' not found`);
    if (!tried.takes(request.count)) throw wrongArity(tried.name);
    const denial = user.judge(tried, request, scopeOf(client));
    if (!denial) reply.ok();
    else if (denial.reason === 'command') reply.bulk(commandDenied(user, tried.name));
    else if (denial.reason === 'database')
      reply.bulk(`User ${name} has no permissions to access database ${request.at(denial.index)}`);
    else reply.bulk(`User ${name} has no permissions to access the '${request.at(denial.index)}' ${denial.reason}`);
  },
});

const generatePassword = command({
  name: 'ACL GENPASS',
  summary: 'Returns a random password in hexadecimal, of 256 bits unless told otherwise.',
  since: '6.0.0',
  flags: FOR_ANYONE,
  syntax: '[bits:int]',
  run({ args, reply }) {
    if (args.remaining > 1) throw subcommandSyntaxError(args);
    const bits = args.done ? DEFAULT_PASSWORD_BITS : args.integer();
    if (bits <= 0 || bits > MAX_PASSWORD_BITS) {
      throw new ReplyError(
        `ERR ACL GENPASS argument must be the number of bits for the output password, a positive number up to ${MAX_PASSWORD_BITS}`,
      );
    }
    // Not `engine.random`, which can be predicted.
    const bytes = loadCrypto().randomBytes(Math.ceil(bits / 8));
    reply.bulk(bytes.toString('hex').slice(0, Math.ceil(bits / 4)));
  },
});

const describeEntry = (entry: DenialEntry, now: number): Structure => ({
  count: entry.count,
  reason: entry.reason,
  context: entry.context,
  object: entry.object,
  username: entry.username,
  'age-seconds': asDouble((now - entry.updatedAt) / 1000),
  'client-info': entry.clientInfo,
  'entry-id': entry.id,
  'timestamp-created': entry.createdAt,
  'timestamp-last-updated': entry.updatedAt,
});

const log = command({
  name: 'ACL LOG',
  summary: 'Returns the latest refused commands and logins, or forgets them.',
  since: '6.0.0',
  flags: FOR_ADMINS,
  syntax: '[count:int | RESET]',
  run({ args, db, engine, reply }) {
    if (args.remaining > 1) throw subcommandSyntaxError(args);
    const { denials } = engine.service(AccessControl);
    if (args.accept('RESET')) {
      denials.entries = [];
      return reply.ok();
    }
    const count = args.done ? DEFAULT_LOG_ENTRIES : Math.max(0, args.integer());
    const entries = denials.entries.slice(0, count).map((entry) => describeEntry(entry, db.now));
    replyWith(reply, entries);
  },
});

export const toolCommands = [categories, dryRun, generatePassword, log];
