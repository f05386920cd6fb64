// The executor takes a client's request from its name to its reply: it looks the command up, checks its arity, passes
// it through the gates, and then queues it or runs its handler.
//
// Redis promises that a command, a transaction or a script is atomic. Here such a whole is called a unit. The clock
// stands still during a unit, and its writes reach the log together at its end. Only then are keys evicted and blocked
// clients served. Handlers are synchronous, so a unit normally begins and ends within one call of `execute`.
//
// Two things cannot finish at once: a slow script, which must let SCRIPT KILL through, and MIGRATE, which waits for
// another server. Making every handler asynchronous would cost every command a promise. Instead these two `suspend`
// their unit. Their handler returns early, and each caller on the way out notes what it had left to do. The unit stays
// open, and a gate keeps other clients from the data, until `resume` works through those notes.

import type { Clock } from '../base/clock.ts';
import { messageOf, ReplyError, stackOf, wrongArity } from '../base/errors.ts';
import type { Logger } from '../base/logger.ts';
import { monotonicMs } from '../base/timers.ts';
import type { Args } from '../resp/args.ts';
import { packAlone, unpack } from '../resp/packed-request.ts';
import type { Reply } from '../resp/reply.ts';
import { ArenaFullError } from '../store/arena.ts';
import type { Keyspace } from '../store/keyspace.ts';
import type { ExpiryMode } from '../store/store-state.ts';
import { Call } from './call.ts';
import type { Client } from './client.ts';
import type { Command } from './command.ts';
import type { CommandTable } from './command-table.ts';
import type { Dialect } from './dialects/dialect.ts';
import { type Gates, loginRequired } from './gates.ts';
import type { HeapGuard } from './heap-guard.ts';
import type { EngineHooks } from './hooks.ts';
import type { Stats } from './stats.ts';
import type { Transaction } from './transaction.ts';
import type { WriteLog } from './write-log.ts';

/** Within a pipeline, the clock is read again after this much work. */
const CLOCK_REFRESH_MS = 0.25;
/** Up to this many logged commands and deferred messages, a unit of reads and deletes runs even on a full heap. */
const FEW_KEPT_BY_A_UNIT = 4096;
/** A handler that reads text may copy an argument this often: as a string, in another letter case, and into an error. */
const COPIES_OF_TEXT = 3;

function notInTransaction({ name }: Command, { traits }: Dialect): ReplyError {
  return new ReplyError(
    `ERR Command ${traits.namesCommandBarredFromTransaction ? `'${name}' ` : ''}not allowed inside a transaction`,
  );
}

/** What the executor needs of the engine. */
interface Parts {
  readonly clock: Clock;
  readonly logger: Logger;
  readonly dialect: Dialect;
  readonly commands: CommandTable;
  readonly gates: Gates;
  readonly hooks: EngineHooks;
  readonly keyspace: Keyspace;
  readonly expiryMode: ExpiryMode;
  readonly log: WriteLog;
  readonly heap: HeapGuard;
  readonly stats: Stats;
  readonly blocking: { serveReady(): void };
  discardTransaction(client: Client): void;
}

/** What a suspended unit has left to do: to end a command that has begun, or to run the rest of a transaction. */
type Unfinished =
  | { readonly kind: 'command'; readonly call: Call; readonly startedAt: number }
  | { readonly kind: 'sequence'; readonly runNext: () => boolean };

export class Executor {
  /** The client whose unit is running. */
  client: Client | undefined = undefined;
  /** From this duration on, `hooks.slowCommand` hears of a command. */
  slowMicroseconds = Infinity;
  /** True from `suspend` until the handler that called it, and all its callers, have returned. */
  private suspending = false;
  /** What is left of a suspended unit, in the order in which it is to be done. Empty when no unit is suspended. */
  private readonly unfinished: Unfinished[] = [];
  /** Retries the requests from a primary or a log that arrived while a unit was suspended. */
  private readonly heldBack: (() => void)[] = [];
  /** How many times `beginUnit` has been called without its `endUnit`. It is 0 between units. */
  private depth = 0;
  /** How many handlers are on the stack. */
  private handlers = 0;
  /** The real time at which the last command ended. One reading serves as its end and as the next one's start. */
  stopwatch = monotonicMs();
  private clockReadAt = this.stopwatch;

  constructor(private readonly engine: Parts) {}

  get idle(): boolean {
    return this.depth === 0;
  }

  /** Whether the running handler was called by another, EXEC's or a script's. It must not block then. */
  get nested(): boolean {
    return this.handlers > 1 || this.depth > 1;
  }

  /** Call it before serving a batch of requests. During a unit it leaves the time that commands see as it is. */
  readClock(): void {
    this.stopwatch = monotonicMs();
    this.clockReadAt = this.stopwatch;
    if (this.depth === 0) this.engine.keyspace.state.now = this.engine.clock.now();
  }

  /** Serves one request of a client that is not waiting. It never throws. */
  execute(client: Client, args: Args, reply: Reply = client.reply, retried = false): void {
    const mark = reply.mark();
    const call = this.admit(client, args, reply, retried);
    if (!call) return this.applyReplyMode(client, reply, mark);
    this.beginUnit(client);
    this.run(call);
    if (this.suspending) return this.leaveSuspended(client, reply, mark);
    this.applyReplyMode(client, reply, mark);
    this.endUnit();
  }

  /** Runs a command that has passed its gates, within a unit. Its error, if any, is both replied and returned. */
  run(call: Call): ReplyError | undefined {
    const { hooks, log, heap } = this.engine;
    const { command, reply, client } = call;
    if (this.handlers++ > 0) this.stopwatch = monotonicMs();
    const startedAt = this.stopwatch;
    const mark = reply.mark();
    let failure: ReplyError | undefined;
    call.db = client.db;
    call.args.position = command.nameWords;
    call.args.unknownKeywords = client.replays ? undefined : command.absentOptions;
    log.beginCommand(call);
    try {
      if (this.handlers > 1) this.engine.keyspace.packCold();
      if (startedAt >= heap.safeUntil) this.ensureHeapRoom(call);
      if (command.readsText) heap.ensureRoomFor(call.args.byteLength * COPIES_OF_TEXT);
      if (hooks.beforeCommand.active) hooks.beforeCommand.run(call);
      command.run?.(call);
    } catch (error) {
      reply.rewind(mark);
      failure = this.fail(call, error);
    }
    this.handlers--;
    if (this.suspending) this.finishLater(call, startedAt);
    else this.finish(call, startedAt, failure);
    return failure;
  }

  /**
   * For a handler that runs other commands, as EXEC does: calls `runNext` until it returns false. If one of the commands
   * suspends the unit, this returns early and goes on after `resume`, so it must be the last thing that the handler does.
   */
  runSequence(runNext: () => boolean): void {
    while (runNext()) if (this.suspending) return void this.unfinished.push({ kind: 'sequence', runNext });
  }

  /**
   * Throws if the JavaScript heap is too full for this command. Even a read or a delete can be refused, because a long
   * unit keeps its logged commands and the messages to its own client until its end.
   */
  private ensureHeapRoom({ client, command }: Call): void {
    const { heap, log } = this.engine;
    if (command.needsMemory && !this.nested && !client.replays) return heap.ensureRoomToBegin();
    const kept = log.pendingCount + (this.client?.deferredPushes.length ?? 0);
    if (command.needsMemory || kept > FEW_KEPT_BY_A_UNIT) heap.ensureRoomToContinue();
  }

  /** Answers a request that was turned away before its command could be looked up. */
  refuse(client: Client, error: ReplyError): void {
    const { reply } = client;
    const mark = reply.mark();
    this.reject(client, undefined, reply, error);
    this.applyReplyMode(client, reply, mark);
  }

  /** Answers a command that ran with an error. */
  fail({ client, command, reply }: Call, thrown: unknown): ReplyError {
    if (!client.observing) command.stats.failed++;
    return this.replyWithError(reply, thrown, !client.observing);
  }

  /** Logs and counts a command whose handler is done. */
  private finish(call: Call, startedAt: number, failure: ReplyError | undefined): void {
    const { hooks, log, keyspace } = this.engine;
    try {
      keyspace.endCommand();
      log.endCommand(call);
      this.stopwatch = monotonicMs();
      if (call.client.observing) return;
      const microseconds = (this.stopwatch - startedAt) * 1000;
      // A blocked command counts once, when it ends.
      if (call.client.wait?.kind !== 'blocked') this.count(call.client, call.command, microseconds);
      if (microseconds >= this.slowMicroseconds) hooks.slowCommand.run(call, microseconds);
      if (hooks.afterCommand.active) hooks.afterCommand.run(call, microseconds, failure);
    } catch (error) {
      // If the fault were passed on, the unit would stay open, and time would stand still for good.
      this.describeFault(error);
    }
  }

  private finishLater(call: Call, startedAt: number): void {
    this.unfinished.push({ kind: 'command', call, startedAt });
    try {
      // The request's bytes are borrowed from a buffer that the next read overwrites.
      call.args = call.args.copy();
    } catch (error) {
      this.describeFault(error);
    }
  }

  /**
   * Lets the running handler return before its work is done, so that the event loop can turn. The unit stays open and
   * its client waits until `resume`. The handler must set the `busy` gate, which keeps other clients from the data.
   */
  suspend(): void {
    this.suspending = true;
  }

  /** Does more of a suspended handler's work. Unless `work` calls `suspend` again, the rest of the unit follows. */
  resume({ client, reply }: Call, work: () => void): void {
    const steps = this.unfinished.splice(0);
    const mark = reply.mark();
    this.handlers++;
    work();
    for (const step of steps) {
      if (this.suspending) this.unfinished.push(step);
      else if (step.kind === 'sequence') this.runSequence(step.runNext);
      else this.finish(step.call, step.startedAt, undefined);
    }
    this.handlers--;
    if (this.suspending) return this.leaveSuspended(client, reply, mark);
    client.resume();
    this.applyReplyMode(client, reply, mark);
    this.endUnit();
    for (const retry of this.heldBack.splice(0)) retry();
  }

  /** The last step on the way out of a suspended unit: its client's next requests must wait. */
  private leaveSuspended(client: Client, reply: Reply, mark: number): void {
    this.suspending = false;
    client.wait = { kind: 'postponed', cancel() {} };
    this.applyReplyMode(client, reply, mark);
  }

  count(client: Client, command: Command, microseconds: number): void {
    (client.caller ?? client).traffic.commands++;
    command.stats.record(microseconds);
    this.engine.stats.commands++;
  }

  /** Units nest: an inner one is part of the outer. */
  beginUnit(client: Client | undefined): void {
    if (this.depth++ > 0) return;
    const { engine } = this;
    this.client = client;
    engine.keyspace.state.touches = client === undefined || (client.touches && !client.observing);
    engine.keyspace.state.countsLookups = client === undefined || !client.observing;
    engine.keyspace.state.expiryMode = client?.replays ? 'ignore' : engine.expiryMode;
  }

  endUnit(): void {
    if (--this.depth > 0) return;
    const { engine, client } = this;
    const { keyspace, log, hooks } = engine;
    this.client = undefined;
    keyspace.state.countsLookups = true;
    if (client) log.commit();
    if (client && client.deferredPushes.length > 0)
      for (const write of client.deferredPushes.splice(0)) write(client.reply);
    try {
      keyspace.tidy();
    } catch (error) {
      this.describeFault(error);
    }
    keyspace.state.expiryMode = engine.expiryMode;
    log.commitEach();
    if (hooks.unitEnded.active) hooks.unitEnded.run(client);
    engine.blocking.serveReady();
    if (this.stopwatch - this.clockReadAt > CLOCK_REFRESH_MS) this.readClock();
  }

  /** Makes the client wait instead of running the command. Returns a function that tries it again. */
  postpone({ client, args, reply }: Call, onCancel: () => void): () => void {
    const request = packAlone(args);
    client.wait = { kind: 'postponed', cancel: onCancel };
    return () => {
      if (client.closed) return;
      client.resume();
      this.readClock();
      this.execute(client, unpack(request, 0), reply, true);
    };
  }

  /** Answers with what was thrown. Anything but a ReplyError is our bug: it is logged, and costs only this command. */
  replyWithError(reply: Reply, thrown: unknown, isCounted = true): ReplyError {
    const error = this.withinHeap(thrown instanceof ReplyError ? thrown : this.describeFault(thrown));
    reply.error(this.engine.dialect.reword(error.message));
    if (isCounted) this.engine.stats.countError(error.message);
    return error;
  }

  /** An error may quote an argument of any size. V8 copies the argument onto its heap only when the message is read. */
  private withinHeap(error: ReplyError): ReplyError {
    try {
      this.engine.heap.ensureRoomFor(error.message.length * COPIES_OF_TEXT);
      return error;
    } catch (refusal) {
      return refusal as ReplyError;
    }
  }

  /** Returns the call if it is to run now, and undefined if it has been refused, held or queued. */
  private admit(client: Client, args: Args, reply: Reply, retried: boolean): Call | undefined {
    const { commands, dialect, gates } = this.engine;
    const command = commands.find(args, client.replays || client.usesOriginalNames);
    try {
      if (!client.loggedIn && dialect.traits.asksForLoginFirst && !command?.has('no_auth')) throw loginRequired();
      if (!command) throw commands.unknown(args);
      const call = this.prepare(client, command, args, reply);
      call.retried = retried;
      if (!command.takes(args.count)) throw wrongArity(command.name);
      if (client.transaction && command.has('no_multi')) throw notInTransaction(command, dialect);
      if (!(client.replays ? this.admitReplayed(call) : gates.pass(call))) return undefined;
      if (!client.transaction || command.has('never_queued')) return call;
      this.queue(client.transaction, call);
    } catch (error) {
      this.reject(client, command, reply, error);
    }
    return undefined;
  }

  /** No gate stops a replayed command, but it must not run in the middle of a suspended unit. */
  private admitReplayed(call: Call): boolean {
    if (this.unfinished.length === 0) return true;
    this.heldBack.push(this.postpone(call, () => {}));
    return false;
  }

  private prepare(client: Client, command: Command, args: Args, reply: Reply): Call {
    client.call ??= new Call(client, command, args, reply);
    const { call } = client;
    call.command = command;
    call.args = args;
    call.reply = reply;
    call.db = client.db;
    return call;
  }

  private queue(transaction: Transaction, { command, args, reply }: Call): void {
    if (!transaction.failed) transaction.queued.add(command, args);
    reply.status('QUEUED');
  }

  private reject(client: Client, command: Command | undefined, reply: Reply, thrown: unknown): void {
    this.engine.hooks.commandRefused.run(client);
    if (command && !client.observing) command.stats.rejected++;
    if (client.transaction) client.transaction.failed = true;
    if (command?.name !== 'exec') return void this.replyWithError(reply, thrown, !client.observing);
    this.engine.discardTransaction(client);
    const cause = messageOf(thrown).replace(/^ERR /, '');
    this.replyWithError(reply, new ReplyError(`EXECABORT Transaction discarded because of: ${cause}`));
  }

  /** Takes back what was replied since `mark` if CLIENT REPLY says so. */
  applyReplyMode(client: Client, reply: Reply, mark: number): void {
    if (client.replyMode === 'on') return;
    reply.rewind(mark);
    if (client.replyMode !== 'off' && !client.wait) client.replyMode = client.replyMode === 'skip-next' ? 'skip' : 'on';
  }

  private describeFault(thrown: unknown): ReplyError {
    if (thrown instanceof ArenaFullError || messageOf(thrown) === 'Array buffer allocation failed') {
      return new ReplyError('OOM command not allowed when the process can get no more memory.');
    }
    this.engine.logger.warning(`Internal error: ${stackOf(thrown)}`);
    return new ReplyError(`ERR internal error: ${messageOf(thrown)}`);
  }
}
