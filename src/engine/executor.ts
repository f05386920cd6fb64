import { messageOf, ReplyError, stackOf, wrongArity } from '../base/errors.ts';
import { monotonicMs } from '../base/timers.ts';
import type { Args } from '../resp/args.ts';
import { packAlone, unpack } from '../resp/packed-request.ts';
import type { Reply } from '../resp/reply.ts';
import { ArenaFullError } from '../store/arena.ts';
import { Call } from './call.ts';
import type { Client } from './client.ts';
import type { Command } from './command.ts';
import type { Engine } from './engine.ts';
import type { Transaction } from './transaction.ts';

/** Within a pipeline, the clock is read again after this much work. */
const CLOCK_REFRESH_MS = 0.25;
/** Up to this many logged commands and deferred messages, a unit of reads and deletes runs even on a full heap. */
const FEW_KEPT_BY_A_UNIT = 4096;
/** An argument as a string, in another case, and within a message. */
const COPIES_OF_TEXT = 3;

/**
 * Runs commands. A unit is what happens at one instant and is logged as a whole: a command from a client, with all that
 * it runs in turn if it is EXEC or a script.
 */
export class Executor {
  /** Whose unit is running. */
  client: Client | undefined = undefined;
  /** From this duration on, `hooks.slowCommand` hears of a command. */
  slowMicroseconds = Infinity;
  /** Set while the handlers above a script that has paused return: see `suspend`. */
  unwinding = false;
  /** What is left of a suspended unit, innermost first. */
  private remainder: (() => void)[] = [];
  /** Replayed requests that arrived during a suspended unit. */
  private readonly heldBack: (() => void)[] = [];
  /** 0 between units. */
  private depth = 0;
  /** How many handlers are on the stack. */
  private handlers = 0;
  /** The real time at which the last command ended. One reading serves as its end and as the next one's start. */
  stopwatch = monotonicMs();
  private clockReadAt = this.stopwatch;

  constructor(private readonly engine: Engine) {}

  get idle(): boolean {
    return this.depth === 0;
  }

  /** Whether the running handler was called by another, EXEC's or a script's. It must not block then. */
  get nested(): boolean {
    return this.handlers > 1 || this.depth > 1;
  }

  /** Call before a run of `execute`s. Time stands still during a unit. */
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
    if (this.unwinding) return this.park(call, mark);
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
    // A fault that left from here would leave the unit open, and time would stand still for good.
    try {
      if (this.unwinding) this.finishLater(call, startedAt);
      else this.finish(call, startedAt, failure);
    } catch (error) {
      this.describeFault(error);
    }
    return failure;
  }

  /** Any command can add to what a unit keeps until its end: logged commands, and messages to its own client. */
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
  fail({ command, reply }: Call, thrown: unknown): ReplyError {
    command.stats.failed++;
    return this.replyWithError(reply, thrown);
  }

  private finish(call: Call, startedAt: number, failure: ReplyError | undefined): void {
    const { hooks, log, keyspace } = this.engine;
    keyspace.endCommand();
    log.endCommand(call);
    this.stopwatch = monotonicMs();
    const microseconds = (this.stopwatch - startedAt) * 1000;
    // A blocked command counts once, when it ends.
    if (call.client.wait?.kind !== 'blocked') this.count(call.command, microseconds);
    if (microseconds >= this.slowMicroseconds) hooks.slowCommand.run(call, microseconds);
    if (hooks.afterCommand.active) hooks.afterCommand.run(call, microseconds, failure);
  }

  private finishLater(call: Call, startedAt: number): void {
    call.args = call.args.copy();
    this.afterwards(() => this.finish(call, startedAt, undefined));
  }

  /**
   * Lets the running handler return before its work is done, so that the event loop can turn. The unit stays open and
   * its client waits until `resume`. A handler that runs others checks `unwinding` after each, and leaves the rest of its
   * work to `afterwards`.
   */
  suspend(): void {
    this.unwinding = true;
  }

  afterwards(work: () => void): void {
    this.remainder.push(work);
  }

  /** Does more of a suspended handler's work. If `work` does not `suspend` again, the rest of the unit follows. */
  resume({ client, reply }: Call, work: () => void): void {
    const steps = [work, ...this.remainder.splice(0)];
    const mark = reply.mark();
    this.handlers++;
    while (steps.length > 0 && !this.unwinding) steps.shift()?.();
    this.handlers--;
    if (this.unwinding) {
      this.remainder = this.remainder.concat(steps);
      return this.park({ client, reply }, mark);
    }
    client.resume();
    this.applyReplyMode(client, reply, mark);
    this.endUnit();
    for (const retry of this.heldBack.splice(0)) retry();
  }

  private park({ client, reply }: Pick<Call, 'client' | 'reply'>, mark: number): void {
    this.unwinding = false;
    client.wait = { kind: 'postponed', cancel() {} };
    this.applyReplyMode(client, reply, mark);
  }

  count(command: Command, microseconds: number): void {
    command.stats.record(microseconds);
    this.engine.stats.commands++;
  }

  /** Units nest: an inner one is part of the outer. */
  beginUnit(client: Client | undefined): void {
    if (this.depth++ > 0) return;
    const { engine } = this;
    this.client = client;
    engine.keyspace.state.touches = client === undefined || client.touches;
    engine.keyspace.state.expiryMode = client?.replays ? 'ignore' : engine.expiryMode;
  }

  endUnit(): void {
    if (--this.depth > 0) return;
    const { engine, client } = this;
    const { keyspace, log, hooks } = engine;
    this.client = undefined;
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
  replyWithError(reply: Reply, thrown: unknown): ReplyError {
    const error = thrown instanceof ReplyError ? thrown : this.describeFault(thrown);
    reply.error(this.engine.dialect.reword(error.message));
    this.engine.stats.countError(error.message);
    return error;
  }

  /** The call, if it is to run now. Otherwise it has been refused, held or queued. */
  private admit(client: Client, args: Args, reply: Reply, retried: boolean): Call | undefined {
    const { commands, gates } = this.engine;
    const command = commands.find(args, client.replays || client.usesOriginalNames);
    try {
      if (!command) throw commands.unknown(args);
      const call = this.prepare(client, command, args, reply);
      call.retried = retried;
      if (!command.takes(args.count)) throw wrongArity(command.name);
      if (client.transaction && command.has('no_multi'))
        throw new ReplyError('ERR Command not allowed inside a transaction');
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
    if (this.remainder.length === 0) return true;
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
    if (command) command.stats.rejected++;
    if (client.transaction) client.transaction.failed = true;
    if (command?.name !== 'exec') return void this.replyWithError(reply, thrown);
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
