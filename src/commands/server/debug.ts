import type { DebugAction } from '../../engine/definition.ts';
import { command } from '../../engine/definition.ts';
import { fewestWords, mostWords, parseSyntax } from '../../engine/syntax.ts';
import { replyWithHelp, subcommandSyntaxError } from '../shared/container.ts';
import { controlActions } from './debug-control.ts';
import { keyActions } from './debug-keys.ts';
import { protocolAction } from './debug-protocol.ts';
import { ensureEnabled } from './guarded-commands.ts';

function takes({ syntax = '' }: DebugAction, words: number): boolean {
  const parsed = parseSyntax(syntax);
  return words >= fewestWords(parsed) && words <= mostWords(parsed);
}

export const debug = command({
  name: 'DEBUG',
  summary: 'Tools for testing the server. `enable-debug-command` must allow it.',
  since: '1.0.0',
  flags: ['admin', 'noscript', 'loading', 'stale'],
  syntax: 'subcommand [argument...]',
  gate: (call) => ensureEnabled(call, 'DEBUG', 'enable-debug-command'),
  run(call) {
    const { args, engine } = call;
    const name = args.text().toUpperCase();
    const action = engine.commands.debugActions.find((each) => each.name === name);
    if (!action || !takes(action, args.remaining)) throw subcommandSyntaxError(args);
    action.run(call);
  },
});

const help: DebugAction = {
  name: 'HELP',
  summary: 'Lists the subcommands.',
  run: ({ engine, reply }) => replyWithHelp(reply, 'DEBUG', engine.commands.debugActions),
};

export const debugActions = [help, protocolAction, ...controlActions, ...keyActions];
