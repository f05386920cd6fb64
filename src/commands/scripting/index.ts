import type { CommandFamily, DebugAction } from '../../engine/definition.ts';
import { ScriptClient } from '../../scripting/script-client.ts';
import { subcommandSyntaxError } from '../shared/container.ts';
import { scriptingDocs } from './docs.ts';
import { functionCommands } from './functions.ts';
import { scriptCommands } from './scripts.ts';

const allowAllCommands: DebugAction = {
  name: 'SET-DISABLE-DENY-SCRIPTS',
  syntax: '(0 | 1)',
  summary: 'With 1, lets scripts run the commands that are flagged noscript.',
  run({ args, engine, reply }) {
    if (args.remaining !== 1) throw subcommandSyntaxError(args);
    engine.service(ScriptClient).allowsAll = args.integer() !== 0;
    reply.ok();
  },
};

export const scriptingFamilies: CommandFamily[] = [
  {
    group: 'scripting',
    docs: scriptingDocs,
    commands: [...scriptCommands, ...functionCommands],
    debugActions: [allowAllCommands],
  },
];
