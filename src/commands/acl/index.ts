import { ConfigurationError, messageOf } from '../../base/errors.ts';
import { quote } from '../../base/quoting.ts';
import { AccessControl } from '../../engine/acl/access-control.ts';
import { isForeignCommand } from '../../engine/acl/foreign-names.ts';
import { lowerCase } from '../../engine/acl/rule-error.ts';
import { bytesOfText } from '../../engine/config/encoding.ts';
import type { CommandFamily } from '../../engine/definition.ts';
import type { Engine } from '../../engine/engine.ts';
import { container } from '../shared/container.ts';
import { aclDocs } from './docs.ts';
import { fileCommands } from './file.ts';
import { toolCommands } from './tools.ts';
import { userCommands } from './users.ts';

const acl = container({ name: 'ACL', summary: 'Manages users and what they may do.', since: '6.0.0' }, '6.0.0');

function renameCommands({ config, commands }: Engine): void {
  for (const [index, [name, newName]] of config.values['rename-command'].entries()) {
    // Hardened files take away commands that Respite never had.
    if (!commands.original(name) && !name.includes('|') && isForeignCommand(lowerCase(name))) continue;
    try {
      commands.rename(bytesOfText(name), bytesOfText(newName));
    } catch (error) {
      throw new ConfigurationError(
        `${config.placeOf('rename-command', index)}: ${messageOf(error)} (in rename-command ${quote(bytesOfText(name))})`,
      );
    }
  }
}

function install(engine: Engine): void {
  renameCommands(engine);
  const access = engine.service(AccessControl);
  access.users.configure();
  engine.hooks.describeClient.add((client, { fields }) => {
    fields.user = access.userOf(client).name;
  });
  engine.info.add('Stats', () => {
    const { auth, command, key, channel } = access.denials.counts;
    return {
      acl_access_denied_auth: auth,
      acl_access_denied_cmd: command,
      acl_access_denied_key: key,
      acl_access_denied_channel: channel,
    };
  });
}

export const aclFamilies: CommandFamily[] = [
  { group: 'server', docs: aclDocs, commands: [...acl, ...userCommands, ...fileCommands, ...toolCommands], install },
];
