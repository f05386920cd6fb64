import { ReplyError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { type CommandDefinition, command } from '../../engine/definition.ts';
import { ensureEnabled } from './guarded-commands.ts';

const SHARED = {
  flags: ['admin', 'noscript', 'no_async_loading'],
  gate: (call: Call) => ensureEnabled(call, 'MODULE', 'enable-module-command'),
} as const;

const loading = (name: string, since: string, syntax: string): CommandDefinition =>
  command({
    ...SHARED,
    name,
    summary: 'Refused: Respite cannot load native code.',
    since,
    syntax,
    run() {
      throw new ReplyError('ERR Error loading the extension. Respite cannot load native modules.');
    },
  });

const unload = command({
  ...SHARED,
  name: 'MODULE UNLOAD',
  summary: 'Refused: Respite has loaded no native code.',
  since: '4.0.0',
  syntax: 'name',
  run() {
    throw new ReplyError('ERR Error unloading module: no such module with that name');
  },
});

export const nativeModuleCommands = [
  loading('MODULE LOAD', '4.0.0', 'path [argument...]'),
  loading('MODULE LOADEX', '7.0.0', 'path [CONFIG name value]... [ARGS argument...]'),
  unload,
];
