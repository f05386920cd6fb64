import { messageOf, ReplyError } from '../base/errors.ts';
import { clearImmediate, monotonicMs, setImmediate } from '../base/timers.ts';
import type { Call } from '../engine/call.ts';
import type { Engine } from '../engine/engine.ts';
import { readError, type ScriptError } from './error-tables.ts';
import type { ScriptFlag } from './flags.ts';
import type { Interpreter, InterpreterHolder } from './interpreter.ts';
import { type Lua, REGISTRY, TABLE } from './lua/lua.ts';
import { FINISHED, PAUSED } from './lua/threads.ts';
import { ResultWriter } from './lua-to-reply.ts';
import { ScriptClient } from './script-client.ts';

export type ScriptKind = 'SCRIPT' | 'FUNCTION';

/** A script or a function that is ready to run. */
export interface Program {
  readonly kind: ScriptKind;
  /** A script's SHA-1, or a function's name. */
  readonly name: string;
  readonly flags: readonly ScriptFlag[] | undefined;
  readonly holder: InterpreterHolder;
  /** Of its Lua function, in the holder's current interpreter. */
  reference: number;
}

interface Run {
  readonly call: Call;
  readonly program: Program;
  readonly interpreter: Interpreter;
  readonly startedAt: number;
  /** When the other clients are due a turn. */
  pauseAt: number;
  /** Since when a pause has been due and impossible. */
  stuckSince: number | undefined;
  busy: boolean;
  /** The log has told that it keeps the other clients waiting. */
  holdsServer?: boolean;
  killed: boolean;
}

/** How long a busy script runs between two turns of the event loop. */
const SLICE_MS = 5;
/** A script that cannot be paused, and has not written, gets as long again as `busy-reply-threshold`, and at least this. */
const LEAST_GRACE_MS = 1000;
const MEMORY_ERROR = 4;
const FIRST_KEY = 3;

const outOfMemory = "ERR not enough memory: the script needs more than 'lua-memory-limit' allows";

/** Says why the host had to break into Lua, and leaves the interpreter behind: its state may be half changed. */
export function abandon(holder: InterpreterHolder, thrown: unknown): ReplyError {
  const exhausted = holder.current?.lua.module.exhausted;
  holder.discard();
  if (thrown instanceof ReplyError) return thrown;
  if (exhausted) return new ReplyError(outOfMemory);
  const overflowed = messageOf(thrown).includes('call stack');
  return new ReplyError(overflowed ? 'ERR stack overflow' : `ERR Lua failed: ${messageOf(thrown)}`);
}

/** Runs one script at a time. One that takes long goes on in slices, between which other clients are told BUSY. */
export class ScriptRunner {
  running: Run | undefined = undefined;
  private nextSlice: NodeJS.Immediate | undefined = undefined;
  private client: ScriptClient | undefined = undefined;
  private threshold = 0;
  private readonly hasWritten = (): boolean => this.client?.wrote ?? false;
  private readonly onTick = (canPause: boolean): boolean => this.isPauseDue(canPause);

  constructor(private readonly engine: Engine) {}

  install(): void {
    const { engine } = this;
    const readThreshold = (): void => {
      this.threshold = Number(engine.config.values['busy-reply-threshold']);
    };
    readThreshold();
    engine.config.onChange(['busy-reply-threshold'], readThreshold);
    engine.hooks.stopping.add(() => clearImmediate(this.nextSlice));
  }

  /** The request's words from the fourth on are `keyCount` keys, and then the arguments. */
  run(call: Call, program: Program, keyCount: number): void {
    this.client ??= this.engine.service(ScriptClient);
    this.client.begin(call, program.flags);
    const interpreter = program.holder.open();
    const startedAt = this.engine.executor.stopwatch;
    const pauseAt = call.client.replays ? Infinity : startedAt + (this.threshold || Infinity);
    const run = { call, program, interpreter, startedAt, pauseAt, stuckSince: undefined, busy: false, killed: false };
    this.running = run;
    interpreter.threads.onTick = this.onTick;
    interpreter.lua.module.mustFinish = this.hasWritten;
    this.advance(run, keyCount);
  }

  /** The script ends before its next slice. */
  kill(kind: ScriptKind): void {
    const { running } = this;
    if (!running) throw new ReplyError('NOTBUSY No scripts in execution right now.');
    if (this.client?.wrote) {
      throw new ReplyError(
        'UNKILLABLE Sorry the script already executed write commands against the dataset. You can either wait the ' +
          'script termination or kill the server in a hard way using the SHUTDOWN NOSAVE command.',
      );
    }
    if (running.program.kind !== kind) throw busyError(running.program.kind);
    running.killed = true;
  }

  /** Starts the script if given its `keyCount`, and otherwise goes on with it. */
  private advance(run: Run, keyCount?: number): void {
    const { call, interpreter, program } = run;
    const mark = call.reply.mark();
    try {
      const status =
        keyCount !== undefined ? start(run, keyCount) : run.killed ? PAUSED : interpreter.threads.proceed();
      if (status === PAUSED && !run.killed) return this.pause(run);
      if (status === FINISHED) this.answer(run);
      else this.fail(run, errorOf(run, status), interpreter.threads.position());
      interpreter.finishRun(status);
    } catch (thrown) {
      call.reply.rewind(mark);
      this.fail(run, { message: abandon(program.holder, thrown).message, counted: false }, undefined);
    }
    this.client?.end();
    // WebAssembly memory never shrinks, so this is the way to give it back.
    if (interpreter.lua.module.exhausted || interpreter.lua.module.overdrawn) program.holder.discard();
    this.running = undefined;
    if (run.busy) this.engine.gates.set('busy', undefined);
  }

  private answer({ call, interpreter: { lua } }: Run): void {
    if (lua.top !== 1) lua.top = 1;
    new ResultWriter(lua, call, this.client?.reply.protocol ?? 2).write();
  }

  private fail({ call, program }: Run, { message, counted }: ScriptError, position: string | undefined): void {
    const { dialect } = this.engine;
    const [text] = message.split('\0', 1);
    const name = dialect.traits.namesFailedScript || !position ? [program.name] : [];
    const place = [...name, ...(position ? [`on ${position}`] : [])].join(', ');
    // A command's error was reworded when the command failed.
    call.reply.error(`${counted ? text : dialect.reword(text)} script: ${place}.`);
    call.command.stats.failed++;
    if (!counted) this.engine.stats.countError(message);
  }

  private isPauseDue(canPause: boolean): boolean {
    const run = this.running;
    const now = monotonicMs();
    if (!run || now < run.pauseAt) return false;
    run.stuckSince ??= now;
    if (canPause || now - run.stuckSince < Math.max(this.threshold, LEAST_GRACE_MS)) return true;
    if (this.client?.wrote) return this.letFinish(run);
    throw new ReplyError(
      "ERR Script stopped: it ran far beyond 'busy-reply-threshold' inside a callback, metamethod or iterator, " +
        'where it cannot be paused',
    );
  }

  /** Stopping it would leave half of its writes done. It pauses as soon as it can. */
  private letFinish(run: Run): true {
    if (run.holdsServer) return true;
    run.holdsServer = true;
    this.engine.logger.warning(
      `Slow script detected: ${run.program.name} has written, and runs where it cannot be paused. All clients wait.`,
    );
    return true;
  }

  private pause(run: Run): void {
    const { executor, gates, logger } = this.engine;
    const { kind, name } = run.program;
    if (!run.busy) {
      const elapsed = Math.round(monotonicMs() - run.startedAt);
      logger.warning(`Slow script detected: ${name} is still running after ${elapsed} ms. ${kind} KILL may stop it.`);
      gates.set('busy', (call) => refuseWhileBusy(call, kind));
      run.busy = true;
    }
    executor.suspend();
    this.nextSlice = setImmediate(() => {
      run.pauseAt = monotonicMs() + SLICE_MS;
      run.stuckSince = undefined;
      executor.resume(run.call, () => this.advance(run));
    });
  }
}

function start({ call, program, interpreter }: Run, keyCount: number): number {
  const { lua, threads } = interpreter;
  const firstArgument = FIRST_KEY + keyCount;
  const asGlobals = program.kind === 'SCRIPT';
  threads.prepare();
  lua.getItem(REGISTRY, program.reference);
  if (asGlobals) {
    lua.pushPointer(TABLE, interpreter.globals);
    lua.pushName('KEYS');
  }
  pushWords(lua, call, FIRST_KEY, firstArgument);
  if (asGlobals) {
    lua.setEntry();
    lua.pushName('ARGV');
  }
  pushWords(lua, call, firstArgument, call.args.count);
  if (!asGlobals) return threads.start(2);
  lua.setEntry();
  lua.pop();
  return threads.start(0);
}

function pushWords(lua: Lua, { args }: Call, from: number, to: number): void {
  lua.pushTable(to - from);
  for (let index = from; index < to; index++) {
    lua.pushSlice(args.at(index));
    lua.setItem(index - from + 1);
  }
}

function errorOf({ interpreter: { lua }, killed }: Run, status: number): ScriptError {
  if (killed) return { message: 'ERR Script killed by user with SCRIPT KILL...', counted: false };
  const error = readError(lua);
  const starved = status === MEMORY_ERROR || (lua.module.exhausted && error.message.endsWith('not enough memory'));
  return starved ? { message: outOfMemory, counted: false } : error;
}

export const busyError = (kind: ScriptKind): ReplyError =>
  new ReplyError(`BUSY Redis is busy running a script. You can only call ${kind} KILL or SHUTDOWN NOSAVE.`);

function refuseWhileBusy({ command, args }: Call, kind: ScriptKind): undefined {
  // A snapshot taken now would hold half of the script's writes.
  const mightSave = command.name === 'shutdown' && !args.toArray().some((word) => word.is('NOSAVE'));
  if (mightSave || !command.has('allow_busy')) throw busyError(kind);
}
