import { messageOf, ReplyError, syntaxError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { type Config, parameterOf, type Setting, SettingError } from '../../engine/config/config.ts';
import { bytesOfText, textOfBytes } from '../../engine/config/encoding.ts';
import { command } from '../../engine/definition.ts';
import { ADMIN, ON_ALL_NODES } from './flags.ts';
import { findRuntimeParameter } from './get.ts';

/** No parameter needs more, and each value is copied several times. */
const MAX_VALUE_BYTES = 2 ** 20;
/** At worst, a value is decoded byte by byte, or split into words of one letter. */
const HEAP_BYTES_A_VALUE_BYTE = 64;

const failure = (name: string, reason: string): ReplyError =>
  new ReplyError(`ERR CONFIG SET failed (possibly related to argument '${name}') - ${bytesOfText(reason)}`);

function mayChangeProtected({ engine, client }: Call): boolean {
  const permission = engine.config.values['enable-protected-configs'];
  return permission === 'yes' || (permission === 'local' && client.link.local);
}

/** `names` has each as it was typed, in lower case. */
function readSettings(call: Call): { settings: Setting[]; names: string[] } {
  const { args, engine } = call;
  const settings: Setting[] = [];
  const names: string[] = [];
  while (!args.done) {
    const typed = args.text();
    const value = args.next();
    const name = findRuntimeParameter(engine.config, typed);
    if (!name) throw new ReplyError(`ERR Unknown option or number of arguments for CONFIG SET - '${typed}'`);
    const { access, appliedLater } = engine.config.parameters.get(name);
    if (access === 'immutable') throw failure(typed, "can't set immutable config");
    if (access === 'protected' && !mayChangeProtected(call)) throw failure(typed, "can't set protected config");
    if (names.includes(typed.toLowerCase())) throw failure(typed, 'duplicate parameter');
    if (value.length > MAX_VALUE_BYTES) throw failure(typed, 'argument is longer than 1 MiB');
    if (appliedLater && engine.executor.nested) throw failure(typed, "can't be set inside a transaction");
    engine.heap.ensureRoomFor(value.length * HEAP_BYTES_A_VALUE_BYTE);
    names.push(typed.toLowerCase());
    settings.push([name, textOfBytes(value.toString())]);
  }
  return { settings, names };
}

/** Resolves to the error to answer with, once the settings are either in force or taken back. */
async function outcomeOf(config: Config, undo: Setting[]): Promise<ReplyError | undefined> {
  try {
    await config.applying;
    return undefined;
  } catch (error) {
    config.set(undo);
    await config.applying.catch(() => {});
    return error instanceof SettingError
      ? failure(error.parameter, error.reason)
      : failure(undo[0][0], messageOf(error));
  }
}

async function replyOnceApplied({ client, engine, reply }: Call, undo: Setting[]): Promise<void> {
  client.wait = { kind: 'postponed', cancel() {} };
  const error = await outcomeOf(engine.config, undo).catch((fault: unknown) => fault);
  if (client.closed) return;
  client.resume();
  const mark = reply.mark();
  if (error) engine.executor.replyWithError(reply, error);
  else reply.ok();
  engine.executor.applyReplyMode(client, reply, mark);
}

export const configSet = command({
  name: 'CONFIG SET',
  summary: 'Changes parameters: all of those given, or none.',
  since: '2.0.0',
  flags: ADMIN,
  tips: ON_ALL_NODES,
  syntax: '(parameter value)...',
  run(call) {
    const { config } = call.engine;
    if (call.args.remaining % 2 !== 0) throw syntaxError();
    const { settings, names } = readSettings(call);
    const undo = settings.map(([name]): Setting => [name, config.format(name)]);
    try {
      config.set(settings);
    } catch (error) {
      if (!(error instanceof SettingError)) throw error;
      throw failure(names[error.index ?? -1] ?? error.parameter, error.reason);
    }
    if (settings.some(([name]) => parameterOf(name).appliedLater)) void replyOnceApplied(call, undo);
    else call.reply.ok();
  },
});
