import { writeLatin1 } from '../../bytes/digits.ts';
import type { Slice } from '../../bytes/slice.ts';
import { type LuaApi, LuaModule } from './wasm.ts';

export const NONE = -1;
export const NIL = 0;
export const BOOLEAN = 1;
export const LIGHT_USERDATA = 2;
export const NUMBER = 3;
export const STRING = 4;
export const TABLE = 5;
export const FUNCTION = 6;
export const THREAD = 8;
const TYPE_NAMES = ['nil', 'boolean', 'userdata', 'number', 'string', 'table', 'function', 'userdata', 'thread'];

export const REGISTRY = -10000;
export const GLOBALS = -10002;
export const FIRST_UPVALUE = -10003;

// Where Lua 5.1 keeps things on a 32-bit machine. Reading a stack in place saves a call into the module for each value.
export const THREAD_TOP = 8;
export const THREAD_BASE = 12;
export const VALUE_BYTES = 16;
export const VALUE_TYPE = 8;
export const STRING_LENGTH = 12;
const STRING_BYTES = 16;
const TABLE_LOG_NODES = 7;
const TABLE_NODES = 16;

const SCRATCH_BYTES = 64 * 1024;
const BYTECODE_MARK = 0x1b;
export const LONGEST_TEXT = 256 * 1024;

/** Takes its arguments from the stack, pushes its results, and returns how many there are. */
export type HostFunction = () => number;

/** A Lua state, seen through the stack of one of its threads. An index counts from 1, or from -1 at the top. */
export class Lua {
  /** The WebAssembly instance in which the state lives. It owns the memory, and enforces its limit. */
  readonly module: LuaModule;
  readonly api: LuaApi;
  readonly main: number;
  /** The thread whose stack the methods use. Within a host function it is the caller. */
  thread: number;
  private readonly scratch: number;
  private readonly names = new Map<string, number>();

  constructor(memoryLimit: () => number) {
    this.module = new LuaModule(memoryLimit);
    this.api = this.module.api;
    this.main = this.api.luaL_newstate();
    this.thread = this.main;
    this.scratch = this.api.malloc(SCRATCH_BYTES);
  }

  /** The whole memory, as is `view`. Ask again after anything that may allocate. */
  get bytes(): Buffer {
    return this.module.bytes;
  }

  get view(): DataView {
    return this.module.view;
  }

  get top(): number {
    const { view, thread } = this;
    return (view.getInt32(thread + THREAD_TOP, true) - view.getInt32(thread + THREAD_BASE, true)) >> 4;
  }

  set top(count: number) {
    this.api.lua_settop(this.thread, count);
  }

  pop(count = 1): void {
    const { view, thread } = this;
    view.setInt32(thread + THREAD_TOP, view.getInt32(thread + THREAD_TOP, true) - count * VALUE_BYTES, true);
  }

  /** Makes room for more values than the 20 that every function may push. */
  reserve(count: number): boolean {
    return this.api.lua_checkstack(this.thread, count) !== 0;
  }

  type(index: number): number {
    return index > this.top ? NONE : this.view.getInt32(this.addressOf(index) + VALUE_TYPE, true);
  }

  typeName(index: number): string {
    return TYPE_NAMES[this.type(index)] ?? 'no value';
  }

  /** The value must be a number. */
  number(index: number): number {
    return this.view.getFloat64(this.addressOf(index), true);
  }

  /** The address of a string, table, function or thread. */
  pointer(index: number): number {
    return this.view.getInt32(this.addressOf(index), true);
  }

  isTrue(index: number): boolean {
    const type = this.type(index);
    return type > BOOLEAN || (type === BOOLEAN && this.pointer(index) !== 0);
  }

  /** Whether it is a string, or a number, which then becomes one in place. */
  coerceToString(index: number): boolean {
    if (this.type(index) === NUMBER) this.api.lua_tolstring(this.thread, index, 0);
    return this.type(index) === STRING;
  }

  /** Where a string's bytes are in the memory. */
  stringStart(index: number): number {
    return this.pointer(index) + STRING_BYTES;
  }

  stringLength(index: number): number {
    return this.view.getInt32(this.pointer(index) + STRING_LENGTH, true);
  }

  /** Points `slice` at a string's bytes, until Lua next allocates. */
  borrow(index: number, slice: Slice): Slice {
    const start = this.stringStart(index);
    return slice.point(this.bytes, this.view, start, start + this.stringLength(index));
  }

  /** A name or a message, as latin1. It is cut at `LONGEST_TEXT`, since its copies go on the JavaScript heap. */
  text(index: number, longest = LONGEST_TEXT): string {
    const start = this.stringStart(index);
    return this.bytes.toString('latin1', start, start + Math.min(this.stringLength(index), longest));
  }

  /** The string that a C pointer points to. */
  textAt(pointer: number): string {
    return this.bytes.toString('latin1', pointer, Math.min(this.bytes.indexOf(0, pointer), pointer + LONGEST_TEXT));
  }

  /** False only if the table is a plain array. */
  mayHaveFields(index: number): boolean {
    const { view } = this;
    const table = this.pointer(index);
    if (view.getUint8(table + TABLE_LOG_NODES) > 0) return true;
    return view.getInt32(view.getInt32(table + TABLE_NODES, true) + VALUE_TYPE, true) !== NIL;
  }

  pushNil(): void {
    this.push(NIL);
  }

  pushBoolean(value: boolean): void {
    this.pushPointer(BOOLEAN, value ? 1 : 0);
  }

  pushNumber(value: number): void {
    this.view.setFloat64(this.push(NUMBER), value, true);
  }

  /** Something else must be keeping the object alive. */
  pushPointer(type: number, pointer: number): void {
    this.view.setInt32(this.push(type), pointer, true);
  }

  pushCopy(index: number): void {
    this.api.lua_pushvalue(this.thread, index);
  }

  /** Pushes a string whose bytes are in the memory already. */
  pushRange(start: number, length: number): void {
    this.api.lua_pushlstring(this.thread, start, length);
  }

  /** The slice must not be of this memory. */
  pushSlice(slice: Slice): void {
    const { length } = slice;
    const at = this.lend(length);
    slice.copyTo(this.bytes, this.view, at);
    this.pushRange(at, length);
    this.takeBack(at);
  }

  pushText(text: string): void {
    const at = this.lend(text.length);
    writeLatin1(this.bytes, at, text);
    this.pushRange(at, text.length);
    this.takeBack(at);
  }

  /** For the host's own fixed words: each is interned once, and kept. */
  pushName(name: string): void {
    this.pushPointer(STRING, this.names.get(name) ?? this.intern(name));
  }

  /** The same words, as a C string. */
  cString(name: string): number {
    return (this.names.get(name) ?? this.intern(name)) + STRING_BYTES;
  }

  pushTable(items = 0, fields = 0): void {
    this.api.lua_createtable(this.thread, items, fields);
  }

  /** Returns a C pointer to it. That takes a place in the module for good, so it is for setting up only. */
  register(body: HostFunction): number {
    return this.module.addFunction(this.onCallersThread(body));
  }

  /** Gives a host function the form of a `lua_CFunction`. */
  onCallersThread(body: HostFunction): (thread: number) => number {
    return (thread) => {
      const outer = this.thread;
      this.thread = thread;
      try {
        return body();
      } finally {
        this.thread = outer;
      }
    };
  }

  pushFunction(body: HostFunction, upvalues = 0): void {
    this.api.lua_pushcclosure(this.thread, this.register(body), upvalues);
  }

  /** Pushes the compiled source, or an error message. */
  compile(source: Slice, chunkName: string): boolean {
    this.pushSlice(source);
    return this.compileTop(chunkName);
  }

  /** The same, in place of the source at the top. Bytecode is read as source, since it could corrupt the state. */
  compileTop(chunkName: string): boolean {
    const { api, thread } = this;
    if (this.bytes[this.stringStart(-1)] === BYTECODE_MARK) {
      // The lexer refuses the mark wherever it stands, so a space before it changes only who complains.
      this.pushName(' ');
      api.lua_insert(thread, -2);
      api.lua_concat(thread, 2);
    }
    this.pushText(chunkName);
    const status = api.luaL_loadbuffer(thread, this.stringStart(-2), this.stringLength(-2), this.stringStart(-1));
    api.lua_replace(thread, -3);
    this.pop();
    return status === 0;
  }

  /** Pushes a table's field without asking its metatable, and returns its type. */
  getField(index: number, name: string): number {
    this.pushName(name);
    this.api.lua_rawget(this.thread, index < 0 && index > REGISTRY ? index - 1 : index);
    return this.type(-1);
  }

  getItem(index: number, position: number): number {
    this.api.lua_rawgeti(this.thread, index, position);
    return this.type(-1);
  }

  /** Pops a value into the table below it. */
  setField(name: string): void {
    this.pushName(name);
    this.api.lua_insert(this.thread, -2);
    this.setEntry();
  }

  setItem(position: number): void {
    this.api.lua_rawseti(this.thread, -2, position);
  }

  /** Pops a key and a value into the table below them. */
  setEntry(): void {
    this.api.lua_rawset(this.thread, -3);
  }

  /** Adds these to the table at the top. */
  setFields(fields: Readonly<Record<string, HostFunction | string | number>>): void {
    for (const [name, value] of Object.entries(fields)) {
      if (typeof value === 'function') this.pushFunction(value);
      else if (typeof value === 'string') this.pushText(value);
      else this.pushNumber(value);
      this.setField(name);
    }
  }

  /** Replaces the key at the top by the next key and value of the table below it. False, with the key gone, at the end. */
  next(): boolean {
    return this.api.lua_next(this.thread, -2) !== 0;
  }

  /** Pops a value and keeps it alive. `getItem(REGISTRY, reference)` gives it back. */
  keep(): number {
    return this.api.luaL_ref(this.thread, REGISTRY);
  }

  release(reference: number): void {
    this.api.luaL_unref(this.thread, REGISTRY, reference);
  }

  checkNumber(index: number): number {
    return this.type(index) === NUMBER ? this.number(index) : this.api.luaL_checknumber(this.thread, index);
  }

  checkString(index: number): void {
    if (this.type(index) !== STRING) this.api.luaL_checklstring(this.thread, index, 0);
  }

  checkText(index: number): string {
    this.checkString(index);
    return this.text(index);
  }

  /** For reading only. Node keeps a string of a megabyte or more off the heap, but not what is built from it. */
  checkWholeText(index: number): string {
    this.checkString(index);
    return this.text(index, Infinity);
  }

  checkTable(index: number): void {
    this.api.luaL_checktype(this.thread, index, TABLE);
  }

  /** Raises the value at the top as a Lua error. */
  raise(): never {
    return this.api.lua_error(this.thread) as never;
  }

  /** Raises a message that starts with the caller's place in its source. */
  fail(message: string): never {
    this.reserve(2);
    this.api.luaL_where(this.thread, 1);
    this.pushText(message);
    this.api.lua_concat(this.thread, 2);
    return this.raise();
  }

  failArgument(index: number, message: string): never {
    this.pushText(message);
    return this.api.luaL_argerror(this.thread, index, this.stringStart(-1)) as never;
  }

  failForMemory(): never {
    this.module.exhausted = true;
    this.pushName('not enough memory');
    return this.raise();
  }

  private addressOf(index: number): number {
    const { view, thread } = this;
    if (index < 0) return view.getInt32(thread + THREAD_TOP, true) + index * VALUE_BYTES;
    return view.getInt32(thread + THREAD_BASE, true) + (index - 1) * VALUE_BYTES;
  }

  private push(type: number): number {
    const { view, thread } = this;
    const address = view.getInt32(thread + THREAD_TOP, true);
    view.setInt32(address + VALUE_TYPE, type, true);
    view.setInt32(thread + THREAD_TOP, address + VALUE_BYTES, true);
    return address;
  }

  private intern(name: string): number {
    this.pushText(name);
    const pointer = this.pointer(-1);
    this.keep();
    this.names.set(name, pointer);
    return pointer;
  }

  private lend(length: number): number {
    return length <= SCRATCH_BYTES ? this.scratch : this.api.malloc(length) || this.failForMemory();
  }

  private takeBack(at: number): void {
    if (at !== this.scratch) this.api.free(at);
  }
}
