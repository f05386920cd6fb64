import { BOOLEAN, FIRST_UPVALUE, LIGHT_USERDATA, type Lua, NIL } from '../lua/lua.ts';
import type { ReadOnlyTables } from '../lua/read-only.ts';
import type { ByteWriter } from './byte-writer.ts';
import { JsonDecoder } from './json-decoder.ts';
import { ARRAY_MARK, JsonEncoder } from './json-encoder.ts';
import { toInt } from './wide-numbers.ts';

const INT_MAX = 2 ** 31 - 1;
const SWITCH = ['off', 'on'] as const;
const SWITCH_OR_NULL = ['off', 'on', 'null'] as const;
/** The codecs recurse on JavaScript's stack, so this holds whatever a script sets. */
const DEEPEST = 2000;

/** An integer within a range, or the position of one of some words. */
type Option = { readonly initial: number } & (
  | { readonly range: readonly [number, number] }
  | { readonly words: readonly string[] }
);

/** The functions that read and change settings, each with its arguments. */
const SETTERS = {
  encode_sparse_array: [
    { initial: 0, words: SWITCH },
    { initial: 2, range: [0, INT_MAX] },
    { initial: 10, range: [0, INT_MAX] },
  ],
  encode_max_depth: [{ initial: 1000, range: [1, INT_MAX] }],
  decode_max_depth: [{ initial: 1000, range: [1, INT_MAX] }],
  encode_number_precision: [{ initial: 14, range: [1, 14] }],
  encode_keep_buffer: [{ initial: 1, words: SWITCH }],
  encode_invalid_numbers: [{ initial: 0, words: SWITCH_OR_NULL }],
  decode_invalid_numbers: [{ initial: 1, words: SWITCH }],
  decode_array_with_array_mt: [{ initial: 0, words: SWITCH }],
} as const satisfies Record<string, readonly Option[]>;
type Setter = keyof typeof SETTERS;

const OPTIONS: readonly Option[] = Object.values(SETTERS).flat();

/** The settings of one cjson table are integers in a userdata, which its functions share as their upvalue. */
class Cjson {
  private readonly functions: (readonly [name: string, pointer: number])[];
  private shared = 0;
  private readonly resetShared = (): void => this.reset(this.shared);

  constructor(
    private readonly lua: Lua,
    private readonly out: ByteWriter,
    private readonly afterRun: (undo: () => void) => void,
    private readonly arrayMetatable: number | undefined,
  ) {
    const offered = (name: string): boolean => name !== 'decode_array_with_array_mt' || arrayMetatable !== undefined;
    const setters = (Object.keys(SETTERS).filter(offered) as Setter[]).map(
      (name) => [name, () => this.configure(name)] as const,
    );
    const bodies = { encode: () => this.encode(), decode: () => this.decode(), new: () => this.pushTable() };
    this.functions = [...Object.entries(bodies), ...setters].map(([name, body]) => [name, lua.register(body)]);
  }

  pushTable(): number {
    const { lua } = this;
    const settings = lua.api.lua_newuserdata(lua.thread, OPTIONS.length * 4);
    this.shared ||= settings;
    this.reset(settings);
    lua.pushTable();
    for (const [name, pointer] of this.functions) {
      lua.pushCopy(-2);
      lua.api.lua_pushcclosure(lua.thread, pointer, 1);
      lua.setField(name);
    }
    lua.pushPointer(LIGHT_USERDATA, 0);
    lua.setField('null');
    lua.setFields({ _NAME: 'cjson', _VERSION: '2.1.0' });
    lua.api.lua_remove(lua.thread, -2);
    return 1;
  }

  private reset(settings: number): void {
    for (const [place, { initial }] of OPTIONS.entries()) this.lua.view.setInt32(settings + place * 4, initial, true);
  }

  private addressOf(option: Option): number {
    return this.lua.api.lua_touserdata(this.lua.thread, FIRST_UPVALUE) + OPTIONS.indexOf(option) * 4;
  }

  private get(setter: Setter, argument = 0): number {
    return this.lua.view.getInt32(this.addressOf(SETTERS[setter][argument]), true);
  }

  private configure(setter: Setter): number {
    const { lua } = this;
    const options: readonly Option[] = SETTERS[setter];
    if (lua.top > options.length) lua.failArgument(options.length + 1, 'found too many arguments');
    lua.top = options.length;
    this.afterRun(this.resetShared);
    for (const [at, option] of options.entries()) {
      const value = lua.type(at + 1) === NIL ? this.get(setter, at) : this.read(option, at + 1);
      lua.view.setInt32(this.addressOf(option), value, true);
      if ('range' in option) lua.pushNumber(value);
      else if (value <= 1) lua.pushBoolean(value === 1);
      else lua.pushName(option.words[value]);
    }
    return options.length;
  }

  private read(option: Option, index: number): number {
    const { lua } = this;
    if ('range' in option) {
      const [low, high] = option.range;
      const value = toInt(lua.checkNumber(index));
      return value >= low && value <= high ? value : lua.failArgument(1, `expected integer between ${low} and ${high}`);
    }
    if (lua.type(index) === BOOLEAN) return Number(lua.isTrue(index));
    const word = lua.checkText(index);
    return option.words.includes(word)
      ? option.words.indexOf(word)
      : lua.failArgument(index, `invalid option '${word}'`);
  }

  private encode(): number {
    const { lua, out } = this;
    if (lua.top !== 1) lua.failArgument(1, 'expected 1 argument');
    out.begin();
    new JsonEncoder(lua, out, {
      convertsSparse: this.get('encode_sparse_array', 0) === 1,
      sparseRatio: this.get('encode_sparse_array', 1),
      sparseSafe: this.get('encode_sparse_array', 2),
      maxDepth: Math.min(this.get('encode_max_depth'), DEEPEST),
      precision: this.get('encode_number_precision'),
      invalidNumbers: SWITCH_OR_NULL[this.get('encode_invalid_numbers')],
      arrayMetatable: this.arrayMetatable,
    }).write();
    return out.push();
  }

  private decode(): number {
    const { lua, out } = this;
    if (lua.top !== 1) lua.failArgument(1, 'expected 1 argument');
    new JsonDecoder(lua, out, {
      maxDepth: Math.min(this.get('decode_max_depth'), DEEPEST),
      invalidNumbers: this.get('decode_invalid_numbers') === 1,
      arrayMetatable: this.get('decode_array_with_array_mt') === 1 ? this.arrayMetatable : undefined,
    }).push();
    return 1;
  }
}

/** Makes the read-only metatable that tells an empty array from an empty object, and returns its address. */
export function createArrayMetatable(lua: Lua, readOnly: ReadOnlyTables): number {
  lua.pushTable();
  lua.pushBoolean(true);
  lua.setField(ARRAY_MARK);
  readOnly.protect();
  const address = lua.pointer(-1);
  lua.pop();
  return address;
}

/**
 * Pushes lua-cjson's table. What a script sets in it lasts until that script ends. Without `arrayMetatable` it is an
 * older release's, which cannot mark a table as an array.
 */
export function pushCjson(
  lua: Lua,
  out: ByteWriter,
  afterRun: (undo: () => void) => void,
  arrayMetatable: number | undefined,
): void {
  new Cjson(lua, out, afterRun, arrayMetatable).pushTable();
}
