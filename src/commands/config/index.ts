import { type CommandFamily, command } from '../../engine/definition.ts';
import { container } from '../shared/container.ts';
import { configDocs } from './docs.ts';
import { ADMIN, ON_ALL_NODES } from './flags.ts';
import { configGet } from './get.ts';
import { configRewrite } from './rewrite.ts';
import { configSet } from './set.ts';

const config = container({ name: 'CONFIG', summary: 'Reads and changes parameters.', since: '2.0.0' }, '5.0.0');

const configResetStat = command({
  name: 'CONFIG RESETSTAT',
  summary: 'Sets the counters that INFO shows back to zero.',
  since: '2.0.0',
  flags: ADMIN,
  tips: ON_ALL_NODES,
  run({ engine, reply }) {
    engine.resetStats();
    reply.ok();
  },
});

export const configFamilies: CommandFamily[] = [
  { group: 'server', docs: configDocs, commands: [...config, configGet, configSet, configResetStat, configRewrite] },
];
