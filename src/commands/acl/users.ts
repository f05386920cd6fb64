import { ReplyError } from '../../base/errors.ts';
import { AccessControl } from '../../engine/acl/access-control.ts';
import { RuleError } from '../../engine/acl/rule-error.ts';
import type { Selector } from '../../engine/acl/selector.ts';
import { DEFAULT_USER, UnclosedSelectorError } from '../../engine/acl/user.ts';
import { command } from '../../engine/definition.ts';
import { asSet, replyWith } from '../shared/structured-reply.ts';
import { FOR_ADMINS, FOR_ANYONE, ON_ALL_NODES } from './flags.ts';

/** A generous estimate of what a rule takes on the heap beside its text: it may add a whole selector. */
const BYTES_A_RULE = 1024;

function refusalFor(error: RuleError): ReplyError {
  const { message } = error;
  const [rule] = error.rule.split('\0', 1);
  if (error instanceof UnclosedSelectorError) return new ReplyError(`ERR ${message} starting at '${rule}'.`);
  return new ReplyError(rule === '' ? `ERR ${message}` : `ERR Error in ACL SETUSER modifier '${rule}': ${message}`);
}

const setUser = command({
  name: 'ACL SETUSER',
  summary: 'Makes a user or changes one, by all of the rules or by none.',
  since: '6.0.0',
  flags: FOR_ADMINS,
  tips: ON_ALL_NODES,
  syntax: 'username [rule]...',
  run({ args, engine, reply }) {
    engine.heap.ensureRoomToKeep(args.count * BYTES_A_RULE + args.byteLength);
    try {
      engine.service(AccessControl).users.edit(args.text(), args.rest().map(String));
    } catch (error) {
      throw error instanceof RuleError ? refusalFor(error) : error;
    }
    reply.ok();
  },
});

const permissionsOf = ({ commands, keys, channels, databases }: Selector): Record<string, string | undefined> => ({
  commands: commands.describe().join(' '),
  keys: keys.describe().join(' '),
  channels: channels.describe().join(' '),
  databases: databases?.list,
});

const getUser = command({
  name: 'ACL GETUSER',
  summary: "Returns a user's flags, password hashes and permissions.",
  since: '6.0.0',
  flags: FOR_ADMINS,
  syntax: 'username',
  run({ args, engine, reply }) {
    const user = engine.service(AccessControl).users.find(args.text())?.user;
    if (!user) return reply.null();
    const [own, ...selectors] = user.selectors.map(permissionsOf);
    replyWith(reply, { flags: asSet(user.flags), passwords: [...user.passwordHashes], ...own, selectors });
  },
});

const deleteUser = command({
  name: 'ACL DELUSER',
  summary: 'Deletes users and closes their connections.',
  since: '6.0.0',
  flags: FOR_ADMINS,
  tips: ON_ALL_NODES,
  syntax: 'username...',
  run({ args, engine, reply }) {
    const names = args.rest().map(String);
    if (names.includes(DEFAULT_USER)) throw new ReplyError("ERR The 'default' user cannot be removed");
    reply.integer(engine.service(AccessControl).users.remove(names));
  },
});

const list = command({
  name: 'ACL LIST',
  summary: 'Returns each user as a line of an ACL file.',
  since: '6.0.0',
  flags: FOR_ADMINS,
  run({ engine, reply }) {
    const { users } = engine.service(AccessControl);
    reply.bulks(users.all().map(({ line }) => line));
  },
});

const names = command({
  name: 'ACL USERS',
  summary: 'Returns the names of the users.',
  since: '6.0.0',
  flags: FOR_ADMINS,
  run({ engine, reply }) {
    const { users } = engine.service(AccessControl);
    reply.bulks(users.all().map(({ name }) => name));
  },
});

const whoAmI = command({
  name: 'ACL WHOAMI',
  summary: "Returns the name of the connection's user.",
  since: '6.0.0',
  flags: FOR_ANYONE,
  run: ({ client, engine, reply }) => reply.bulk(engine.service(AccessControl).userOf(client).name),
});

export const userCommands = [setUser, getUser, deleteUser, list, names, whoAmI];
