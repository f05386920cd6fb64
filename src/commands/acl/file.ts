import { ConfigurationError, ReplyError } from '../../base/errors.ts';
import { AccessControl } from '../../engine/acl/access-control.ts';
import type { Users } from '../../engine/acl/users.ts';
import { bytesOfText } from '../../engine/config/encoding.ts';
import { systemMessageOf } from '../../engine/config/system-message.ts';
import { command } from '../../engine/definition.ts';
import type { Engine } from '../../engine/engine.ts';
import { FOR_ADMINS, ON_ALL_NODES } from './flags.ts';

const NO_FILE =
  'ERR This Redis instance is not configured to use an ACL file. You may want to specify users via the ACL SETUSER ' +
  'command and then issue a CONFIG REWRITE (assuming you have a Redis configuration file set) in order to store users ' +
  'in the Redis configuration.';

function usersWithFile(engine: Engine): Users {
  if (engine.config.values.aclfile === '') throw new ReplyError(NO_FILE);
  return engine.service(AccessControl).users;
}

const load = command({
  name: 'ACL LOAD',
  summary: 'Replaces all users with those in `aclfile`. An error in the file changes nothing.',
  since: '6.0.0',
  flags: FOR_ADMINS,
  run({ engine, reply }) {
    try {
      usersWithFile(engine).load();
    } catch (error) {
      if (!(error instanceof ConfigurationError)) throw error;
      throw new ReplyError(`ERR ${bytesOfText(error.message)}. No user has changed.`);
    }
    reply.ok();
  },
});

const save = command({
  name: 'ACL SAVE',
  summary: 'Writes all users to `aclfile`.',
  since: '6.0.0',
  flags: FOR_ADMINS,
  tips: ON_ALL_NODES,
  run({ engine, reply }) {
    const users = usersWithFile(engine);
    try {
      users.save();
    } catch (error) {
      engine.logger.warning(`Cannot write ${engine.config.values.aclfile}: ${systemMessageOf(error)}`);
      throw new ReplyError(
        'ERR There was an error trying to save the ACLs. Please check the server logs for more information',
      );
    }
    reply.ok();
  },
});

export const fileCommands = [load, save];
