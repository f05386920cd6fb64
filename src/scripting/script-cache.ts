import { ReplyError } from '../base/errors.ts';
import { Slice } from '../bytes/slice.ts';
import type { Engine } from '../engine/engine.ts';
import { declaredFlags, withoutShebang } from './flags.ts';
import { Interpreter, InterpreterHolder } from './interpreter.ts';
import type { Lua } from './lua/lua.ts';
import { pushRedisTable, sha1Of } from './redis-table.ts';
import { abandon, type Program } from './script-runner.ts';

/** How many scripts that came through EVAL are kept. Those from SCRIPT LOAD stay until a flush. */
const MAX_EVALUATED = 500;
/** About what a script's record and the views of its bytes take on the JavaScript heap. */
const HEAP_BYTES_A_SCRIPT = 1024;

interface Script extends Program {
  readonly sha: Slice;
  /** Its bytes are off the JavaScript heap. */
  readonly source: Slice;
  /** Whether it first came through the REST API. */
  readonly overHttp: boolean;
  /** The holder's generation when it was compiled. */
  generation: number;
}

/** The scripts that EVALSHA can run, each compiled once. */
export class ScriptCache {
  readonly holder: InterpreterHolder;
  sourceBytes = 0;
  evictions = 0;
  private readonly scripts = new Map<string, Script>();
  /** Least recently used first. */
  private readonly evictable = new Set<Script>();
  /** Most requests name the same script as the one before, and comparing bytes is cheaper than making a string. */
  private latest: Script | undefined = undefined;

  constructor(private readonly engine: Engine) {
    const memoryLimit = (): number => Number(engine.config.values['lua-memory-limit']);
    this.holder = new InterpreterHolder(
      () => new Interpreter(engine.dialect, memoryLimit, (lua) => pushScriptsRedisTable(lua, engine)),
    );
  }

  get size(): number {
    return this.scripts.size;
  }

  /** By SHA-1, in any letter case. */
  find(sha: Slice): Script | undefined {
    if (this.latest?.sha.equals(sha)) return this.latest;
    return sha.length === 40 ? this.scripts.get(sha.toString().toLowerCase()) : undefined;
  }

  /** For EVALSHA. */
  use(sha: Slice): Program | undefined {
    if (this.latest?.sha.equals(sha)) return this.compiled(this.latest);
    const script = this.find(sha);
    if (!script) return undefined;
    this.touch(script);
    this.latest = script;
    return this.compiled(script);
  }

  /** Compiles a script unless it is known. */
  load(source: Slice, lifetime: 'evictable' | 'kept', overHttp: boolean): Program {
    const name = sha1Of(source);
    const script = this.scripts.get(name) ?? this.add(name, source.copy(), lifetime, overHttp);
    // Other clients are refused Upstash's flag whether or not the script is known.
    if (script.overHttp && !overHttp) declaredFlags(source, false);
    if (lifetime === 'kept' && this.evictable.has(script)) {
      this.engine.heap.ensureRoomToKeep(HEAP_BYTES_A_SCRIPT);
      this.evictable.delete(script);
    }
    this.touch(script);
    return this.compiled(script);
  }

  flush(): void {
    this.scripts.clear();
    this.evictable.clear();
    this.latest = undefined;
    this.sourceBytes = 0;
    this.holder.discard();
  }

  private touch(script: Script): void {
    this.latest = undefined;
    if (this.evictable.delete(script)) this.evictable.add(script);
  }

  private add(name: string, source: Slice, lifetime: 'evictable' | 'kept', overHttp: boolean): Script {
    if (lifetime === 'kept') this.engine.heap.ensureRoomToKeep(HEAP_BYTES_A_SCRIPT);
    const flags = declaredFlags(source, overHttp);
    const sha = Slice.from(name);
    const script = this.compiled({
      kind: 'SCRIPT',
      name,
      sha,
      source,
      flags,
      overHttp,
      holder: this.holder,
      reference: 0,
      generation: 0,
    });
    if (lifetime === 'evictable') {
      if (this.evictable.size >= MAX_EVALUATED) this.evictOldest();
      this.evictable.add(script);
    }
    this.scripts.set(name, script);
    this.sourceBytes += source.length;
    return script;
  }

  private evictOldest(): void {
    const [script] = this.evictable;
    this.evictable.delete(script);
    this.scripts.delete(script.name);
    this.sourceBytes -= script.source.length;
    this.evictions++;
    if (script.generation === this.holder.generation) this.holder.open().lua.release(script.reference);
  }

  private compiled(script: Script): Script {
    const { holder } = this;
    if (script.generation === holder.generation) return script;
    const interpreter = holder.open();
    const { lua } = interpreter;
    let problem: string | undefined;
    try {
      if (lua.compile(withoutShebang(script.source), '@user_script')) script.reference = lua.keep();
      else problem = lua.text(-1);
      lua.top = 0;
      interpreter.collectAfterCompiling();
    } catch (thrown) {
      throw abandon(holder, thrown);
    }
    if (problem !== undefined) throw new ReplyError(`ERR Error compiling script (new function): ${problem}`);
    script.generation = holder.generation;
    return script;
  }
}

/** Scripts, unlike functions, keep some calls from older releases. These give what they give in Redis without a debugger. */
function pushScriptsRedisTable(lua: Lua, engine: Engine): void {
  const constant = (value: boolean) => (): number => {
    lua.pushBoolean(value);
    return 1;
  };
  pushRedisTable(lua, engine);
  lua.setFields({ replicate_commands: constant(true), breakpoint: constant(false), debug: () => 0 });
}
