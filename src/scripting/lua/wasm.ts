import * as lazyBinary from './binary.ts';
import { HEADER, I32 } from './opcodes.ts';

type NativeFunction = (...args: number[]) => number;

type ExportedFunction =
  | `lua_${'checkstack' | 'xmove' | 'newthread' | 'newuserdata' | 'createtable' | 'insert' | 'remove' | 'replace'}`
  | `lua_${'pushlstring' | 'pushcclosure' | 'pushvalue' | 'tolstring' | 'tonumber' | 'isnumber' | 'iscfunction'}`
  | `lua_${'tocfunction' | 'touserdata' | 'objlen' | 'next' | 'rawget' | 'rawgeti' | 'rawset' | 'rawseti' | 'gettable'}`
  | `lua_${'getmetatable' | 'setmetatable' | 'getupvalue' | 'call' | 'pcall' | 'resume' | 'yield' | 'status' | 'error'}`
  | `lua_${'concat' | 'gc' | 'sethook' | 'getstack' | 'getinfo' | 'settop' | 'setupvalue'}`
  | `luaL_${'newstate' | 'loadbuffer' | 'ref' | 'unref' | 'where' | 'argerror' | 'checknumber' | 'checklstring'}`
  | `luaL_${'checktype' | 'checkany'}`
  | `luaopen_${'base' | 'table' | 'string' | 'math'}`
  | ('malloc' | 'free' | 'stackSave' | 'stackRestore' | 'setThrew' | 'emscripten_stack_init' | '__wasm_call_ctors');

/** Lua's C API. Every argument and result is a number: a pointer is an offset into the memory. */
export type LuaApi = Readonly<Record<ExportedFunction, NativeFunction>> & {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
  readonly __indirect_function_table: {
    get(index: number): NativeFunction;
    set(index: number, value: unknown): void;
    grow(count: number): number;
  };
};

// Node's type definitions leave WebAssembly to the DOM's.
declare const WebAssembly: {
  Module: { new (bytes: Uint8Array): object; imports(module: object): { module: string; name: string }[] };
  Instance: new (module: object, imports: object) => { exports: Record<string, unknown> };
};

const PAGE_BYTES = 65536;
/** Addresses must stay positive as 32-bit integers. */
const MOST_MEMORY = 2 ** 31 - PAGE_BYTES;
/** What C's longjmp, and so every Lua error, is while it travels. */
const LONG_JUMP = Symbol('longjmp');

export const compileModule = (bytes: readonly number[]): object => new WebAssembly.Module(Uint8Array.from(bytes));

/** A module that exports the one function that it imports: only a module's function may enter a function table. */
function adapterModule(signature: readonly number[]): object {
  const types = [1, signature.length + 2, 1, 0x60, ...signature];
  const imports = [2, 7, 1, 1, 0x65, 1, 0x66, 0, 0];
  const exports = [7, 5, 1, 1, 0x66, 0, 0];
  return compileModule([...HEADER, ...types, ...imports, ...exports]);
}

/** One instance of Lua 5.1 with a memory of its own. It can reach nothing but the functions that are added to it. */
export class LuaModule {
  readonly api: LuaApi;
  /** The whole memory. Both are replaced whenever it grows, which any allocation may cause. */
  bytes: Buffer;
  view: DataView;
  /** It has asked for more memory than the limit allows. */
  exhausted = false;
  /** Whether the running script has written. Such a script may pass the limit, or it would be left half done. */
  mustFinish = (): boolean => false;
  /** It has grown beyond the limit for such a script. */
  overdrawn = false;
  private readonly functionAdapter = adapterModule([1, I32.type, 1, I32.type]);
  private readonly protectedCalls: NativeFunction[] = [];

  constructor(readonly memoryLimit: () => number) {
    const module = new WebAssembly.Module(lazyBinary.luaBinary());
    // V8 looks an export up at every call, but takes a prototype's functions as constants and calls them directly.
    this.api = Object.create({ ...new WebAssembly.Instance(module, this.importsOf(module)).exports }) as LuaApi;
    this.bytes = Buffer.from(this.api.memory.buffer);
    this.view = new DataView(this.api.memory.buffer);
    this.api.emscripten_stack_init();
    this.api.__wasm_call_ctors();
  }

  /** The most memory that it may have now. */
  get allowance(): number {
    return this.mustFinish() ? MOST_MEMORY : Math.min(this.memoryLimit(), MOST_MEMORY);
  }

  /** Returns a pointer to a `lua_CFunction`. */
  addFunction(body: (thread: number) => number): number {
    return this.addModule(this.functionAdapter, { f: body });
  }

  /** Returns a pointer to a `lua_Hook`. */
  addHook(body: (thread: number) => void): number {
    return this.addModule(adapterModule([2, I32.type, I32.type, 0]), { f: body });
  }

  /** Returns a pointer to the function that the module exports as `f`. */
  addModule(module: object, imports: object): number {
    const table = this.api.__indirect_function_table;
    const pointer = table.grow(1);
    table.set(pointer, new WebAssembly.Instance(module, { e: imports }).exports.f);
    return pointer;
  }

  private importsOf(module: object): object {
    const provided: Record<string, (...args: number[]) => unknown> = {
      invoke_vii: (pointer, first, second) => this.invoke(pointer, first, second),
      _emscripten_throw_longjmp() {
        throw LONG_JUMP;
      },
      emscripten_memcpy_js: (to, from, length) => void this.bytes.copyWithin(to, from, from + length),
      emscripten_resize_heap: (size) => Number(this.growTo(size >>> 0)),
      environ_sizes_get: () => 0,
      environ_get: () => 0,
    };
    const imports: Record<string, Record<string, unknown>> = {};
    for (const { module: group, name } of WebAssembly.Module.imports(module)) {
      const refuse = (): never => {
        throw new Error(`Lua may not call ${name}`);
      };
      imports[group] = { ...imports[group], [name]: provided[name] ?? refuse };
    }
    return imports;
  }

  /** The other half of longjmp: a call under setjmp. */
  private invoke(pointer: number, first: number, second: number): void {
    const { api, protectedCalls } = this;
    const stack = api.stackSave();
    protectedCalls[pointer] ??= api.__indirect_function_table.get(pointer);
    try {
      protectedCalls[pointer](first, second);
    } catch (thrown) {
      if (thrown !== LONG_JUMP) throw thrown;
      api.stackRestore(stack);
      api.setThrew(1, 0);
    }
  }

  private growTo(size: number): boolean {
    const { memory } = this.api;
    if (size > this.allowance) {
      this.exhausted = true;
      return false;
    }
    this.overdrawn ||= size > this.memoryLimit();
    const limit = this.overdrawn ? MOST_MEMORY : Math.min(this.memoryLimit(), MOST_MEMORY);
    const target = Math.min(Math.max(size, this.bytes.length * 1.5), limit);
    memory.grow(Math.ceil((target - this.bytes.length) / PAGE_BYTES));
    this.bytes = Buffer.from(memory.buffer);
    this.view = new DataView(memory.buffer);
    return true;
  }
}
