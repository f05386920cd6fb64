import { ReplyError } from '../base/errors.ts';
import type { Call } from '../engine/call.ts';
import { type Gate, queuedBehind } from '../engine/gates.ts';
import { ScriptClient } from '../scripting/script-client.ts';
import type { ClientMode, ClientModes } from './client-modes.ts';
import { Refusal, type Router } from './router.ts';

/** A script cannot follow a redirection, so it is told in other words. */
function scriptErrorOf({ reason }: Refusal, { command }: Call): ReplyError {
  const messages = {
    'cross-slot': `Command '${command.name}' in script attempted to access keys that don't hash to the same slot`,
    split: `Unable to execute command '${command.name}' in script because undeclared keys were accessed during rehashing of the slot`,
    unserved: 'Script attempted to access a slot not served',
    down: 'Script attempted to execute a command while the cluster is down',
    'down-for-writes': 'Script attempted to execute a write command while the cluster is down and readonly',
    elsewhere: 'Script attempted to access a non local key in a cluster node',
  };
  return new ReplyError(`ERR ${messages[reason]}`);
}

function admitFromScript(router: Router, call: Call, callerMode: ClientMode): void {
  let slot: number | undefined;
  try {
    slot = router.admit([call], callerMode);
  } catch (error) {
    throw error instanceof Refusal ? scriptErrorOf(error, call) : error;
  }
  const { flags } = call.engine.service(ScriptClient);
  if (slot === undefined || !flags || flags.includes('allow-cross-slot-keys')) return;
  callerMode.slot ??= slot;
  if (slot !== callerMode.slot)
    throw new ReplyError('ERR Script attempted to access keys that do not hash to the same slot');
}

/** A refused EXEC is answered with the bare redirection, not with EXECABORT, so that clients follow it. */
function refuseExec({ client, command, engine, reply }: Call, refusal: Refusal): 'held' {
  command.stats.rejected++;
  engine.discardTransaction(client);
  engine.executor.replyWithError(reply, refusal);
  return 'held';
}

export const slotGate =
  (router: Router, modes: ClientModes): Gate =>
  (call) => {
    const { client } = call;
    const mode = modes.of(client.caller ?? client);
    if (client.caller) return void admitFromScript(router, call, mode);
    mode.begin(call);
    const queued = queuedBehind(call);
    if (queued) call.engine.heap.ensureRoomForWords(queued.words);
    try {
      mode.slot = router.admit(queued ? [...queued] : [call], mode);
      return undefined;
    } catch (error) {
      if (queued && error instanceof Refusal) return refuseExec(call, error);
      throw error;
    }
  };
