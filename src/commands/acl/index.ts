import type { CommandFamily } from '../../engine/definition.ts';
import { container } from '../shared/container.ts';
import { aclDocs } from './docs.ts';
import { fileCommands } from './file.ts';
import { toolCommands } from './tools.ts';
import { userCommands } from './users.ts';

const acl = container({ name: 'ACL', summary: 'Manages users and what they may do.', since: '6.0.0' }, '6.0.0');

export const aclFamilies: CommandFamily[] = [
  { group: 'server', docs: aclDocs, commands: [...acl, ...userCommands, ...fileCommands, ...toolCommands] },
];
