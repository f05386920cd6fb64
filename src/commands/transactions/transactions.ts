import { messageOf, ReplyError } from '../../base/errors.ts';
import { PermissionError } from '../../engine/acl/access-control.ts';
import { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { HEAP_BYTES } from '../../engine/heap-sizes.ts';
import { type CommandQueue, type QueuedCommand, Transaction } from '../../engine/transaction.ts';
import { Watches } from '../../engine/watches.ts';

const ANY_TIME = ['noscript', 'loading', 'stale', 'fast', 'allow_busy'] as const;

const multi = command({
  name: 'MULTI',
  summary: 'Starts a transaction: the commands that follow are queued until EXEC.',
  since: '1.2.0',
  flags: [...ANY_TIME, 'never_queued'],
  run({ client, reply }) {
    if (client.transaction) throw new ReplyError('ERR MULTI calls can not be nested');
    client.transaction = new Transaction();
    reply.ok();
  },
});

const exec = command({
  name: 'EXEC',
  summary: 'Runs the queued commands as one, unless a watched key has changed.',
  since: '1.2.0',
  flags: ['noscript', 'loading', 'stale', 'skip_slowlog', 'never_queued'],
  run(call) {
    const { client, engine, reply } = call;
    const { transaction } = client;
    if (!transaction) throw new ReplyError('ERR EXEC without MULTI');
    const watches = engine.service(Watches);
    if (transaction.failed || !watches.hold(client)) {
      engine.discardTransaction(client);
      if (transaction.failed) throw new ReplyError('EXECABORT Transaction discarded because of previous errors.');
      return reply.nullArray();
    }
    watches.clear(client);
    ensureRoomToRun(call, transaction.queued);
    reply.array(transaction.queued.length);
    const remaining = transaction.queued[Symbol.iterator]();
    engine.executor.runSequence(() => runNext(call, remaining));
  },
});

/** A transaction that the heap has no room for is refused whole, as it is at `maxmemory`. */
function ensureRoomToRun({ client, engine }: Call, queued: CommandQueue): void {
  const { heap, log } = engine;
  try {
    if (!client.replays && queued.commands.some((command) => command.needsMemory)) heap.ensureRoomToBegin();
    heap.ensureRoomFor(
      queued.mostWords * HEAP_BYTES.word + (log.active ? queued.length * HEAP_BYTES.loggedCommand : 0),
    );
  } catch (error) {
    engine.discardTransaction(client);
    throw new ReplyError(`EXECABORT Transaction discarded because of: ${messageOf(error)}`);
  }
}

/** Runs the next queued command. When none is left, it ends the transaction and returns false. */
function runNext({ client, engine, reply }: Call, remaining: Iterator<QueuedCommand>): boolean {
  const next = remaining.next();
  if (next.done) {
    engine.discardTransaction(client);
    return false;
  }
  const call = new Call(client, next.value.command, next.value.args, reply);
  if (isStillPermitted(call)) engine.executor.run(call);
  return true;
}

const LOST_PERMISSIONS = {
  database: 'no permission',
  command: 'no permission to execute the command or subcommand',
  key: 'no permission to touch the specified keys',
  channel: 'no permission to access one of the channels used as arguments',
} as const;

/** The user's rights may have changed since the command was queued. If so, this answers in the command's place. */
function isStillPermitted(call: Call): boolean {
  const { client, engine, reply } = call;
  try {
    if (!client.replays) engine.gates.check('permissions', call);
    return true;
  } catch (error) {
    const reason = error instanceof PermissionError ? error.reason : 'command';
    const message =
      'NOPERM ACLs rules changed between the moment the transaction was accumulated and the EXEC call. ' +
      `This command is no longer allowed for the following reason: ${LOST_PERMISSIONS[reason]}`;
    engine.executor.replyWithError(reply, new ReplyError(message));
    return false;
  }
}

const discard = command({
  name: 'DISCARD',
  summary: 'Drops the queued commands and ends the transaction.',
  since: '2.0.0',
  flags: [...ANY_TIME, 'never_queued'],
  run({ client, engine, reply }) {
    if (!client.transaction) throw new ReplyError('ERR DISCARD without MULTI');
    engine.discardTransaction(client);
    reply.ok();
  },
});

const watch = command({
  name: 'WATCH',
  summary: 'Makes the next EXEC do nothing if one of these keys changes first.',
  since: '2.2.0',
  flags: [...ANY_TIME, 'never_queued'],
  syntax: 'key...',
  keys: ['RO'],
  run({ args, client, engine, reply }) {
    if (client.transaction) throw new ReplyError('ERR WATCH inside MULTI is not allowed');
    engine.service(Watches).addAll(client, args.rest());
    reply.ok();
  },
});

const unwatch = command({
  name: 'UNWATCH',
  summary: 'Forgets the keys that the connection watches.',
  since: '2.2.0',
  flags: ANY_TIME,
  run({ client, engine, reply }) {
    engine.service(Watches).clear(client);
    reply.ok();
  },
});

export const transactionCommands = [multi, exec, discard, watch, unwatch];
