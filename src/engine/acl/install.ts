import type { Engine } from '../engine.ts';
import { AccessControl } from './access-control.ts';

/** Takes the users that the configuration names. It throws a ConfigurationError if one of them is wrong. */
export function installAccessControl(engine: Engine): void {
  const access = engine.service(AccessControl);
  access.install();
  access.users.configure();
  engine.hooks.describeClient.add((client, { fields }) => {
    fields.user = access.userOf(client).name;
  });
  engine.info.add('Stats', () => {
    const { auth, command, key, channel, database } = access.denials.counts;
    return {
      acl_access_denied_auth: auth,
      acl_access_denied_cmd: command,
      acl_access_denied_key: key,
      acl_access_denied_channel: channel,
      acl_access_denied_db: database,
    };
  });
}
