import { Slice } from '../../bytes/slice.ts';
import { FUNCTION, type Lua, STRING, TABLE, THREAD } from './lua.ts';

// While a script runs for too long, Redis answers other clients with BUSY and accepts SCRIPT KILL. It does that by
// running its event loop from inside the script. Node's event loop cannot be entered that way, so the script itself has
// to pause and return to it.
//
// A script therefore runs as a coroutine, which Lua calls a thread, and a hook that fires every thousand instructions
// can make it yield. Lua 5.1 cannot yield across pcall, so we replace pcall, xpcall and the coroutine library: each
// protected call runs in a thread of its own, and `frames` records which thread waits for which. A pause yields each
// thread in turn, from the innermost out, and `proceed` resumes them in the same order. Scripts never see these
// threads.
//
// Under any other native call, such as a sort's comparison, a metamethod or a for loop's iterator, Lua cannot yield,
// and the script cannot pause until that call returns.

export const FINISHED = 0;
export const PAUSED = 1;
const YIELDED = 1;
const ALL_RESULTS = -1;

// More of the layout of a Lua 5.1 thread.
const C_CALLS = 52;
const C_CALLS_AT_RESUME = 54;
const HOOK_COUNTDOWN = 64;
const DEBUG_RECORD = { bytes: 128, source: 16, line: 20 };

const COUNT_HOOK = 8;
const INSTRUCTIONS_A_TICK = 1000;

const WRAP_CHUNK = '=coroutine.wrap';
const WRAP_SOURCE = `
  local create, resume, error = ...
  local function results(ok, ...) if ok then return ... end error((...), 3) end
  return function(body)
    local thread = create(body)
    return function(...) return results(resume(thread, ...)) end
  end`;

/** One thread that waits for another. */
interface Frame {
  readonly kind: 'pcall' | 'xpcall' | 'resume';
  readonly parent: number;
  readonly child: number;
  /** The error handler of xpcall. The parent's stack keeps it alive. */
  readonly handler: number;
}

/** Runs Lua so that it can be paused, and the event loop can turn. */
export class Threads {
  /** Asked every thousand instructions. It returns true to pause, if that is possible, and may throw to give up. */
  onTick: (canPause: boolean) => boolean = () => false;
  /** Holds the function and its arguments before `start`, and afterwards the results or the error. */
  root = 0;
  private rootReference = 0;
  private readonly frames: Frame[] = [];
  /** How many of the frames were entered from where Lua cannot yield. */
  private pinned = 0;
  private paused = false;
  private readonly debugRecord: number;

  constructor(private readonly lua: Lua) {
    const hook = lua.module.addHook((thread) => this.tick(thread));
    lua.api.lua_sethook(lua.main, hook, COUNT_HOOK, INSTRUCTIONS_A_TICK);
    this.debugRecord = lua.api.malloc(DEBUG_RECORD.bytes);
  }

  /** Makes an empty root thread the current one. */
  prepare(): void {
    const { lua } = this;
    if (this.root === 0) {
      lua.thread = lua.main;
      this.root = lua.api.lua_newthread(lua.main);
      this.rootReference = lua.keep();
    }
    lua.thread = this.root;
  }

  /** Returns FINISHED, PAUSED, or the code of an error. */
  start(argumentCount: number): number {
    return this.lua.api.lua_resume(this.root, argumentCount);
  }

  /** Goes on after a pause: with the innermost thread, then with each that waits for it. */
  proceed(): number {
    const { frames, lua } = this;
    this.paused = false;
    for (let results = 0; ; ) {
      const status = lua.api.lua_resume(frames.at(-1)?.child ?? this.root, results);
      if (this.paused) return PAUSED;
      const frame = frames.pop();
      if (!frame) return status;
      results = this.deliver(frame, status);
    }
  }

  /** Ends a run. The root thread serves the next one too, unless it failed or was left paused. */
  finish(status: number): void {
    const { lua } = this;
    if (status === FINISHED) lua.pop(lua.top);
    lua.thread = lua.main;
    if (status === FINISHED) return;
    lua.release(this.rootReference);
    this.root = 0;
    this.frames.length = 0;
    this.paused = false;
  }

  /** Where the script stands or has failed, as in `@user_script:3`. */
  position(): string | undefined {
    const { lua, debugRecord } = this;
    const thread = this.frames.at(-1)?.child ?? this.root;
    const wanted = lua.cString('Sl');
    for (let level = 0; lua.api.lua_getstack(thread, level, debugRecord); level++) {
      lua.api.lua_getinfo(thread, wanted, debugRecord);
      const source = lua.textAt(lua.view.getInt32(debugRecord + DEBUG_RECORD.source, true));
      const line = lua.view.getInt32(debugRecord + DEBUG_RECORD.line, true);
      if (line > 0 && source !== WRAP_CHUNK) return `${source}:${line}`;
    }
    return undefined;
  }

  /** Replaces pcall, xpcall and the coroutine library in the table of globals at the top. */
  install(): void {
    const { lua } = this;
    lua.setFields({ pcall: () => this.pcall(), xpcall: () => this.xpcall() });
    lua.getField(-1, 'coroutine');
    lua.setFields({
      resume: () => this.resume(),
      yield: () => this.yield(),
      running: () => this.running(),
      status: () => {
        lua.pushName(this.statusOf(this.checkCoroutine()));
        return 1;
      },
    });
    // In Lua, because a host function that a pause has unwound can no longer raise the coroutine's error.
    lua.compile(Slice.from(WRAP_SOURCE), WRAP_CHUNK);
    lua.getField(-2, 'create');
    lua.getField(-3, 'resume');
    lua.getField(-5, 'error');
    lua.api.lua_call(lua.thread, 3, 1);
    lua.setField('wrap');
    lua.pop();
  }

  private tick(thread: number): void {
    const canPause = this.pinned === 0 && this.canYield(thread);
    if (!this.onTick(canPause) || !canPause) return;
    this.paused = true;
    this.lua.api.lua_yield(thread, 0);
  }

  private canYield(thread: number): boolean {
    return this.depthOf(thread) <= this.lua.view.getUint16(thread + C_CALLS_AT_RESUME, true);
  }

  /** How many native calls are on the stack. Lua refuses more than 200. */
  private depthOf(thread: number): number {
    return this.lua.view.getUint16(thread + C_CALLS, true);
  }

  private setDepth(thread: number, depth: number): void {
    this.lua.view.setUint16(thread + C_CALLS, depth, true);
  }

  private isLuaFunction(index: number): boolean {
    const { lua } = this;
    return lua.type(index) === FUNCTION && !lua.api.lua_iscfunction(lua.thread, index);
  }

  private pcall(): number {
    const { lua } = this;
    lua.api.luaL_checkany(lua.thread, 1);
    if (this.isLuaFunction(1)) return this.callInThread('pcall', lua.top, 0);
    const status = lua.api.lua_pcall(lua.thread, lua.top - 1, ALL_RESULTS, 0);
    lua.reserve(2);
    if (status !== FINISHED) this.unwrapError();
    return this.prependOutcome(status);
  }

  private xpcall(): number {
    const { lua } = this;
    lua.api.luaL_checkany(lua.thread, 2);
    lua.top = 2;
    lua.api.lua_insert(lua.thread, 1);
    if (this.isLuaFunction(2) && lua.type(1) === FUNCTION) return this.callInThread('xpcall', 1, lua.pointer(1));
    const status = lua.api.lua_pcall(lua.thread, 0, ALL_RESULTS, 1);
    lua.api.lua_remove(lua.thread, 1);
    return this.prependOutcome(status);
  }

  private prependOutcome(status: number): number {
    const { lua } = this;
    lua.pushBoolean(status === FINISHED);
    lua.api.lua_insert(lua.thread, 1);
    return lua.top;
  }

  /** In Redis, pcall gives the message of an error table, as scripts that are older than those tables expect. */
  private unwrapError(): void {
    const { lua } = this;
    if (lua.type(-1) !== TABLE) return;
    if (lua.getField(-1, 'err') === STRING) lua.api.lua_replace(lua.thread, -2);
    else lua.pop();
  }

  /** Calls the function that stands with its arguments in the top `values` places. */
  private callInThread(kind: Frame['kind'], values: number, handler: number): number {
    const { api, thread: parent } = this.lua;
    const child = api.lua_newthread(parent);
    api.lua_insert(parent, 1);
    return this.enter({ kind, parent, child, handler }, values, values - 1);
  }

  private resume(): number {
    const { lua } = this;
    const child = this.checkCoroutine();
    const status = this.statusOf(child);
    const values = lua.top - 1;
    if (status === 'suspended')
      return this.enter({ kind: 'resume', parent: lua.thread, child, handler: 0 }, values, values);
    lua.pushBoolean(false);
    lua.pushText(`cannot resume ${status} coroutine`);
    return 2;
  }

  private enter(frame: Frame, values: number, argumentCount: number): number {
    const { lua } = this;
    const { parent, child } = frame;
    if (!lua.api.lua_checkstack(child, values)) lua.fail('too many arguments to resume');
    lua.api.lua_xmove(parent, child, values);
    const pins = this.canYield(parent) ? 0 : 1;
    // The child inherits the depth, which bounds recursion, and the countdown, which short threads would never finish.
    this.setDepth(child, this.depthOf(parent));
    this.passCountdown(parent, child);
    this.frames.push(frame);
    this.pinned += pins;
    const status = lua.api.lua_resume(child, argumentCount);
    this.pinned -= pins;
    if (this.paused) return lua.api.lua_yield(parent, 0);
    this.frames.pop();
    this.passCountdown(child, parent);
    return this.deliver(frame, status);
  }

  private passCountdown(from: number, to: number): void {
    const { view } = this.lua;
    view.setInt32(to + HOOK_COUNTDOWN, view.getInt32(from + HOOK_COUNTDOWN, true), true);
  }

  /** Moves a child's outcome to its parent, and returns the number of values. */
  private deliver({ kind, parent, child, handler }: Frame, status: number): number {
    const { lua } = this;
    const outer = lua.thread;
    const succeeded = status === FINISHED || status === YIELDED;
    lua.thread = child;
    const count = succeeded ? lua.top : 1;
    lua.thread = parent;
    const fits = lua.reserve(count + 2);
    lua.pushBoolean(succeeded && fits);
    if (!fits) lua.pushName('too many results to resume');
    else if (succeeded || kind !== 'xpcall') lua.api.lua_xmove(child, parent, count);
    else this.handleError(handler, child, parent);
    if (!succeeded && kind === 'pcall') this.unwrapError();
    lua.thread = outer;
    return fits ? count + 1 : 2;
  }

  /** On the main thread, because the child is dead and the parent may be paused. */
  private handleError(handler: number, child: number, parent: number): void {
    const { lua } = this;
    const depth = this.depthOf(lua.main);
    this.setDepth(lua.main, this.depthOf(parent));
    lua.thread = lua.main;
    lua.reserve(2);
    lua.pushPointer(FUNCTION, handler);
    lua.api.lua_xmove(child, lua.main, 1);
    if (lua.api.lua_pcall(lua.main, 1, 1, 0) !== FINISHED) {
      lua.pop();
      lua.pushName('error in error handling');
    }
    lua.api.lua_xmove(lua.main, parent, 1);
    this.setDepth(lua.main, depth);
    lua.thread = parent;
  }

  private yield(): number {
    const { lua } = this;
    const frame = this.frames.at(-1);
    if (frame?.kind === 'resume' && frame.child === lua.thread) return lua.api.lua_yield(lua.thread, lua.top);
    lua.pushName('attempt to yield across metamethod/C-call boundary');
    return lua.raise();
  }

  /** The script's own innermost coroutine. The threads behind pcall stay hidden. */
  private get coroutine(): number | undefined {
    return this.frames.findLast(({ kind }) => kind === 'resume')?.child;
  }

  private running(): number {
    const { lua, coroutine } = this;
    if (coroutine) lua.pushPointer(THREAD, coroutine);
    else lua.pushNil();
    return 1;
  }

  private checkCoroutine(): number {
    const { lua } = this;
    return lua.type(1) === THREAD ? lua.pointer(1) : lua.failArgument(1, 'coroutine expected');
  }

  private statusOf(thread: number): string {
    const { lua } = this;
    if (this.frames.some(({ child }) => child === thread)) return thread === this.coroutine ? 'running' : 'normal';
    const status = lua.api.lua_status(thread);
    if (status !== FINISHED) return status === YIELDED ? 'suspended' : 'dead';
    const outer = lua.thread;
    lua.thread = thread;
    const unstarted = lua.top > 0 && lua.type(1) === FUNCTION;
    lua.thread = outer;
    return unstarted ? 'suspended' : 'dead';
  }
}
