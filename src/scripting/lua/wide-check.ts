import { type Lua, NUMBER, STRING, STRING_LENGTH, THREAD_BASE, THREAD_TOP, VALUE_BYTES, VALUE_TYPE } from './lua.ts';
import { BR, CALL, END, F64, GET, GLOBAL, HEADER, I32, IF, LOOP, NO_RESULT, RETURN, SET } from './opcodes.ts';
import { compileModule } from './wasm.ts';

// A call from Lua into JavaScript costs more than `string.sub` itself, and nearly every call has small arguments.
// So a few instructions of WebAssembly look at the arguments first, and call Lua's own function unless one may be wide.

/** The difference of two numbers below this fits in 32 bits. */
const WIDE = [...new Uint8Array(Float64Array.of(2 ** 30).buffer)];
/** No shorter string spells a wide number. */
const SHORTEST_WIDE = 'inf'.length;

const [THREAD, ADDRESS] = [0, 1];
const [ORIGINAL, ADAPTED, CHECK] = [0, 1, 2];
/** The imported globals: how much of the stack holds no integers, before and after those that do. */
const [BYTES_BEFORE, BYTES_AFTER] = [0, 1];

const load = (local: number, offset: number): number[] => [GET, local, I32.load, 2, offset];
const when = (condition: number[], then: number[]): number[] => [...condition, IF, NO_RESULT, ...then, END];
const hasType = (type: number): number[] => [...load(ADDRESS, VALUE_TYPE), I32.const, type, I32.equal];
const returnFrom = (callee: number): number[] => [GET, THREAD, CALL, callee, RETURN];

const IS_WIDE_NUMBER = [GET, ADDRESS, F64.load, 3, 0, F64.abs, F64.const, ...WIDE, F64.below, I32.isZero];
const IS_LONG_STRING = [...load(ADDRESS, 0), I32.load, 2, STRING_LENGTH, I32.const, SHORTEST_WIDE - 1, I32.above];

const BODY = [
  ...[1, 1, I32.type, ...load(THREAD, THREAD_BASE), GLOBAL, BYTES_BEFORE, I32.add, SET, ADDRESS, LOOP, NO_RESULT],
  ...when(
    [GET, ADDRESS, ...load(THREAD, THREAD_TOP), GLOBAL, BYTES_AFTER, I32.sub, I32.below],
    [
      ...when(hasType(NUMBER), when(IS_WIDE_NUMBER, returnFrom(ADAPTED))),
      ...when(hasType(STRING), when(IS_LONG_STRING, returnFrom(ADAPTED))),
      ...[GET, ADDRESS, I32.const, VALUE_BYTES, I32.add, SET, ADDRESS, BR, 1],
    ],
  ),
  ...[END, ...returnFrom(ORIGINAL), END],
];

/** Every part is shorter than 128 bytes, so its size takes one. */
const sized = (bytes: number[]): number[] => [bytes.length, ...bytes];
const named = (name: string): number[] => sized([...Buffer.from(name)]);
const section = (id: number, ...entries: number[][]): number[] => [id, ...sized([entries.length, ...entries.flat()])];
const imported = (name: string, ...description: number[]): number[] => [...named('e'), ...named(name), ...description];

const MODULE = [
  ...HEADER,
  ...section(1, [0x60, 1, I32.type, 1, I32.type]),
  ...section(
    2,
    imported('original', 0, 0),
    imported('adapted', 0, 0),
    imported('memory', 2, 0, 0),
    imported('before', 3, I32.type, 0),
    imported('after', 3, I32.type, 0),
  ),
  ...section(3, [0]),
  ...section(7, [...named('f'), 0, CHECK]),
  ...section(10, sized(BODY)),
];

export class WideCheck {
  private readonly module = compileModule(MODULE);

  constructor(private readonly lua: Lua) {}

  /**
   * Replaces the native function at the top by one that runs `prepare` if an argument from `first` on may be wide.
   * It does not look at the last `spared` arguments.
   */
  wrap(first: number, prepare: () => void, spared = 0): void {
    const { lua } = this;
    const { api, thread } = lua;
    const original = api.__indirect_function_table.get(api.lua_tocfunction(thread, -1));
    lua.pop();
    const adapted = lua.onCallersThread(() => {
      prepare();
      return original(lua.thread);
    });
    const imports = {
      original,
      adapted,
      memory: api.memory,
      before: (first - 1) * VALUE_BYTES,
      after: spared * VALUE_BYTES,
    };
    api.lua_pushcclosure(thread, lua.module.addModule(this.module, imports), 0);
  }
}
