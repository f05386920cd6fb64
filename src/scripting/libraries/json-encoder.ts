import { BOOLEAN, LIGHT_USERDATA, type Lua, NIL, NUMBER, STRING, TABLE } from '../lua/lua.ts';
import type { ByteWriter } from './byte-writer.ts';

export interface EncodeSettings {
  readonly convertsSparse: boolean;
  readonly sparseRatio: number;
  readonly sparseSafe: number;
  readonly maxDepth: number;
  readonly precision: number;
  readonly invalidNumbers: 'off' | 'on' | 'null';
  /** The address of the metatable that decoded arrays get. Without it, no metatable marks an array. */
  readonly arrayMetatable: number | undefined;
}

/** A table is an array, even an empty one, if its metatable has this field. */
export const ARRAY_MARK = '__is_cjson_array';

const [QUOTE, COMMA, COLON] = Buffer.from('",:');
const SHORT_ESCAPES: Readonly<Record<string, string>> = {
  ...{ '"': '\\"', '\\': '\\\\', '/': '\\/' },
  ...{ '\b': '\\b', '\t': '\\t', '\n': '\\n', '\f': '\\f', '\r': '\\r' },
};

const needsEscape = (byte: number): boolean => byte < 32 || byte === 34 || byte === 47 || byte === 92 || byte === 127;
const escapeOf = (byte: number): string =>
  SHORT_ESCAPES[String.fromCharCode(byte)] ?? `\\u${byte.toString(16).padStart(4, '0')}`;
const withoutTrailingZeros = (digits: string): string => (digits.includes('.') ? digits.replace(/\.?0*$/, '') : digits);

/** C's `%.<precision>g`. */
function formatGeneral(value: number, precision: number): string {
  if (Number.isNaN(value)) return 'nan';
  if (!Number.isFinite(value)) return value > 0 ? 'inf' : '-inf';
  if (Number.isInteger(value) && Math.abs(value) < 10 ** precision) return Object.is(value, -0) ? '-0' : String(value);
  const [digits, power] = value.toExponential(precision - 1).split('e');
  const exponent = Number(power);
  if (exponent >= -4 && exponent < precision) return withoutTrailingZeros(value.toFixed(precision - 1 - exponent));
  return `${withoutTrailingZeros(digits)}e${power[0]}${power.slice(1).padStart(2, '0')}`;
}

/** Writes Lua values as lua-cjson does. */
export class JsonEncoder {
  constructor(
    private readonly lua: Lua,
    private readonly out: ByteWriter,
    private readonly settings: EncodeSettings,
  ) {}

  /** Pops the value at the top. */
  write(depth = 0): void {
    const { lua, out } = this;
    const type = lua.type(-1);
    if (type === STRING) this.string(-1);
    else if (type === NUMBER) this.number(-1);
    else if (type === BOOLEAN) out.text(lua.isTrue(-1) ? 'true' : 'false');
    else if (type === TABLE) this.table(depth + 1);
    else if (type === NIL || type === LIGHT_USERDATA) out.text('null');
    else this.refuse(-1, 'type not supported');
    lua.pop();
  }

  private refuse(index: number, reason: string): never {
    return this.lua.fail(`Cannot serialise ${this.lua.typeName(index)}: ${reason}`);
  }

  private string(index: number): void {
    const { lua, out } = this;
    const { bytes } = lua;
    let from = lua.stringStart(index);
    const end = from + lua.stringLength(index);
    out.byte(QUOTE);
    for (let at = from; at < end; at++) {
      if (!needsEscape(bytes[at])) continue;
      out.range(from, at - from);
      out.text(escapeOf(bytes[at]));
      from = at + 1;
    }
    out.range(from, end - from);
    out.byte(QUOTE);
  }

  private number(index: number): void {
    const value = this.lua.number(index);
    const { invalidNumbers, precision } = this.settings;
    if (Number.isFinite(value) || invalidNumbers === 'on') this.out.text(formatGeneral(value, precision));
    else if (invalidNumbers === 'null') this.out.text('null');
    else this.refuse(index, 'must not be NaN or Inf');
  }

  private table(depth: number): void {
    const { lua, out } = this;
    if (depth > this.settings.maxDepth || !lua.reserve(6)) lua.fail(`Cannot serialise, excessive nesting (${depth})`);
    const marked = this.isMarkedAsArray();
    const length = marked ? lua.api.lua_objlen(lua.thread, -1) : this.arrayLength();
    if (length === 0 && !marked) return this.object(depth);
    out.text('[');
    for (let position = 1; position <= length; position++) {
      if (position > 1) out.byte(COMMA);
      lua.getItem(-1, position);
      this.write(depth);
    }
    out.text(']');
  }

  private isMarkedAsArray(): boolean {
    const { lua, settings } = this;
    if (settings.arrayMetatable === undefined || !lua.api.lua_getmetatable(lua.thread, -1)) return false;
    lua.getField(-1, ARRAY_MARK);
    // Our own metatable is a read-only proxy, whose fields a raw lookup does not find.
    const marked = lua.isTrue(-1) || lua.pointer(-2) === settings.arrayMetatable;
    lua.pop(2);
    return marked;
  }

  /** 0 for a table that is to be an object. */
  private arrayLength(): number {
    const { lua, settings } = this;
    let highest = 0;
    let items = 0;
    for (lua.pushNil(); lua.next(); lua.pop(), items++) {
      const key = lua.type(-2) === NUMBER ? lua.number(-2) : 0;
      if (key < 1 || key >= 2 ** 31 || !Number.isInteger(key)) {
        lua.pop(2);
        return 0;
      }
      highest = Math.max(highest, key);
    }
    const sparse = settings.sparseRatio > 0 && highest > items * settings.sparseRatio && highest > settings.sparseSafe;
    if (!sparse) return highest;
    return settings.convertsSparse ? 0 : this.refuse(-1, 'excessively sparse array');
  }

  private object(depth: number): void {
    const { lua, out } = this;
    out.text('{');
    lua.pushNil();
    for (let first = true; lua.next(); first = false) {
      if (!first) out.byte(COMMA);
      this.key();
      out.byte(COLON);
      this.write(depth);
    }
    out.text('}');
  }

  private key(): void {
    const type = this.lua.type(-2);
    if (type === STRING) return this.string(-2);
    if (type !== NUMBER) this.refuse(-2, 'table key must be a number or string');
    this.out.byte(QUOTE);
    this.number(-2);
    this.out.byte(QUOTE);
  }
}
