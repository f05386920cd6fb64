import { ReplyError } from '../base/errors.ts';
import { monotonicMs } from '../base/timers.ts';
import { Slice } from '../bytes/slice.ts';
import type { Engine } from '../engine/engine.ts';
import { HeapFullError } from '../engine/heap-guard.ts';
import { raiseError, readError } from './error-tables.ts';
import { findScriptFlag, KEY_LOCKING, SCRIPT_FLAGS, type ScriptFlag, shebangOf, withoutShebang } from './flags.ts';
import { Interpreter, InterpreterHolder } from './interpreter.ts';
import { FUNCTION, type Lua, NIL, TABLE } from './lua/lua.ts';
import { FINISHED } from './lua/threads.ts';
import { pushBasicRedisTable, pushRedisTable } from './redis-table.ts';
import { abandon, type Program } from './script-runner.ts';

const LOAD_TIMEOUT_MS = 500;
/** About what the record of a library or a function takes on the JavaScript heap, without its texts. */
export const HEAP_BYTES_A_RECORD = 512;
/** Node keeps a longer string off the heap. */
const LONGEST_HEAP_STRING = 2 ** 20;
const VALID_NAME = /^\w+$/;
const INVALID_NAME =
  'Library names can only contain letters, numbers, or underscores(_) and must be at least one character long';

export interface LibraryFunction extends Program {
  readonly description: string | undefined;
  readonly flags: readonly ScriptFlag[];
}

interface Registration {
  name?: string;
  description?: string;
  flags?: ScriptFlag[];
  /** The address of the Lua function. */
  callback?: number;
}

/** The name in a library's `#!lua name=...` line. */
export function libraryNameOf(source: string): string {
  const words = shebangOf(Slice.from(source), ['ERR Invalid library metadata', 'ERR Invalid library metadata']);
  if (!words) throw new ReplyError('ERR Missing library metadata');
  let name: string | undefined;
  for (const word of words.slice(1)) {
    if (!/^name=/i.test(word)) throw new ReplyError(`ERR Invalid metadata value given: ${word}`);
    if (name !== undefined) throw new ReplyError('ERR Invalid metadata value, name argument was given multiple times');
    name = word.slice('name='.length);
  }
  if (name === undefined) throw new ReplyError('ERR Library name was not given');
  if (!VALID_NAME.test(name)) throw new ReplyError(`ERR ${INVALID_NAME}`);
  if (words[0].toLowerCase() !== '#!lua') throw new ReplyError(`ERR Engine '${words[0].slice(2)}' not found`);
  return name;
}

/** Runs a library's source, which can do little but register its functions. */
export class LibraryLoader {
  readonly holder = new InterpreterHolder(() => this.createInterpreter());
  private loadingGlobals = 0;
  private knowsKeyLocking = false;
  private registered: Map<string, LibraryFunction> | undefined = undefined;

  constructor(private readonly engine: Engine) {}

  load(source: string, knowsKeyLocking: boolean): LibraryFunction[] {
    this.engine.heap.ensureRoomToKeep(HEAP_BYTES_A_RECORD + Math.min(source.length, LONGEST_HEAP_STRING));
    const interpreter = this.holder.open();
    const registered = new Map<string, LibraryFunction>();
    let problem: string | undefined;
    this.registered = registered;
    this.knowsKeyLocking = knowsKeyLocking;
    try {
      problem = this.evaluate(interpreter, source);
    } catch (thrown) {
      throw abandon(this.holder, thrown);
    } finally {
      this.registered = undefined;
    }
    if (problem === undefined && registered.size > 0) return [...registered.values()];
    for (const { reference } of registered.values()) interpreter.lua.release(reference);
    throw new ReplyError(`ERR ${problem ?? 'No functions registered'}`);
  }

  /** Returns what went wrong, if anything did. */
  private evaluate(interpreter: Interpreter, source: string): string | undefined {
    const { lua, threads } = interpreter;
    threads.prepare();
    if (!lua.compile(withoutShebang(Slice.from(source)), '@user_function')) {
      const message = lua.text(-1);
      interpreter.finishRun(FINISHED);
      return `Error compiling function: ${message}`;
    }
    const deadline = monotonicMs() + LOAD_TIMEOUT_MS;
    let late = false;
    threads.onTick = (canPause) => {
      late = monotonicMs() > deadline;
      if (late && !canPause) throw new ReplyError('ERR Error registering functions: ERR FUNCTION LOAD timeout');
      return late;
    };
    interpreter.useGlobals(this.loadingGlobals);
    const status = threads.start(0);
    const message = status === FINISHED ? undefined : late ? 'ERR FUNCTION LOAD timeout' : readError(lua).message;
    interpreter.finishRun(status);
    interpreter.useGlobals(interpreter.globals);
    interpreter.collectAfterCompiling();
    return message && `Error registering functions: ${message}`;
  }

  private createInterpreter(): Interpreter {
    const { engine } = this;
    const memoryLimit = (): number => Number(engine.config.values['lua-memory-limit']);
    const interpreter = new Interpreter(engine.dialect, memoryLimit, (lua) => pushRedisTable(lua, engine));
    const { lua } = interpreter;
    pushBasicRedisTable(lua, engine);
    lua.setFields({ register_function: () => this.register(lua) });
    this.loadingGlobals = interpreter.createGlobals();
    return interpreter;
  }

  private register(lua: Lua): number {
    const { registered, holder } = this;
    if (!registered) return raiseError(lua, 'redis.register_function can only be called on FUNCTION LOAD command');
    if (lua.top < 1 || lua.top > 2) raiseError(lua, 'wrong number of arguments to redis.register_function');
    const {
      name,
      callback,
      description,
      flags = [],
    } = lua.top === 1 ? readNamed(lua, this.knowsKeyLocking) : readPositional(lua);
    if (name === undefined) return raiseError(lua, 'redis.register_function must get a function name argument');
    if (callback === undefined) return raiseError(lua, 'redis.register_function must get a callback argument');
    if (!VALID_NAME.test(name)) raiseError(lua, INVALID_NAME);
    if (registered.has(name)) raiseError(lua, 'Function already exists in the library');
    // The registry keeps the name in lower case too.
    this.ensureRoomToKeep(lua, HEAP_BYTES_A_RECORD + 2 * name.length + (description?.length ?? 0));
    lua.pushPointer(FUNCTION, callback);
    registered.set(name, { kind: 'FUNCTION', name, flags, description, holder, reference: lua.keep() });
    return 0;
  }

  /** A refusal becomes a Lua error, since an exception would cost the other libraries their interpreter. */
  private ensureRoomToKeep(lua: Lua, bytes: number): void {
    try {
      this.engine.heap.ensureRoomToKeep(bytes);
    } catch (error) {
      if (error instanceof HeapFullError) raiseError(lua, error.reason);
      throw error;
    }
  }
}

const textOr = (lua: Lua, index: number, error: string): string =>
  lua.coerceToString(index) ? lua.text(index) : raiseError(lua, error);

const callbackOr = (lua: Lua, index: number, error: string): number =>
  lua.type(index) === FUNCTION ? lua.pointer(index) : raiseError(lua, error);

const readPositional = (lua: Lua): Registration => ({
  name: textOr(lua, 1, 'first argument to redis.register_function must be a string'),
  callback: callbackOr(lua, 2, 'second argument to redis.register_function must be a function'),
});

function readNamed(lua: Lua, knowsKeyLocking: boolean): Registration {
  if (lua.type(1) !== TABLE) {
    raiseError(
      lua,
      'calling redis.register_function with a single argument is only applicable to Lua table (representing named arguments).',
    );
  }
  const found: Registration = {};
  for (lua.pushNil(); lua.next(); lua.pop()) {
    const key = textOr(lua, -2, 'named argument key given to redis.register_function is not a string').toLowerCase();
    const mustBe = (what: string): string => `${key} argument given to redis.register_function must be a ${what}`;
    if (key === 'function_name') found.name = textOr(lua, -1, mustBe('string'));
    else if (key === 'description') found.description = textOr(lua, -1, mustBe('string'));
    else if (key === 'callback') found.callback = callbackOr(lua, -1, mustBe('function'));
    else if (key === 'flags') found.flags = readFlags(lua, knowsKeyLocking);
    else raiseError(lua, 'unknown argument given to redis.register_function');
  }
  return found;
}

function readFlags(lua: Lua, knowsKeyLocking: boolean): ScriptFlag[] {
  if (lua.type(-1) !== TABLE)
    raiseError(lua, 'flags argument to redis.register_function must be a table representing function flags');
  const given = new Set<ScriptFlag>();
  for (let position = 1; lua.getItem(-1, position) !== NIL; position++, lua.pop()) {
    const name = textOr(lua, -1, 'unknown flag given');
    if (knowsKeyLocking && name === KEY_LOCKING) continue;
    given.add(findScriptFlag(name.toLowerCase()) ?? raiseError(lua, 'unknown flag given'));
  }
  lua.pop();
  return SCRIPT_FLAGS.filter((flag) => given.has(flag));
}
