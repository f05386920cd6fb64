import { LIGHT_USERDATA, type Lua, TABLE } from '../lua/lua.ts';
import type { ByteWriter } from './byte-writer.ts';

export interface DecodeSettings {
  readonly maxDepth: number;
  /** Accepts hexadecimal, infinite and NaN numbers, leading zeros and a plus sign. */
  readonly invalidNumbers: boolean;
  /** The address of the metatable to give to arrays, if they are to have one. */
  readonly arrayMetatable: number | undefined;
}

/** The tokens, under the names that lua-cjson's errors give them. */
const PUNCTUATION: Readonly<Record<string, string>> = {
  ...{ '{': 'T_OBJ_BEGIN', '}': 'T_OBJ_END', '[': 'T_ARR_BEGIN', ']': 'T_ARR_END' },
  ...{ ':': 'T_COLON', ',': 'T_COMMA', '\0': 'T_END' },
};
const SCALARS = ['T_STRING', 'T_NUMBER', 'T_BOOLEAN', 'T_NULL'];
const ESCAPES: Readonly<Record<string, string>> = {
  ...{ '"': '"', '\\': '\\', '/': '/' },
  ...{ b: '\b', t: '\t', n: '\n', f: '\f', r: '\r' },
};
const [QUOTE, BACKSLASH] = Buffer.from('"\\');
const NUMBER = /^[+-]?(?:0x[\da-f]+|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|inf(?:inity)?|nan)/i;
const NOT_JSON_NUMBER = /^(?:\+|-?(?:0[\dx]|inf|nan))/i;
const UNICODE_ESCAPE = /^\\u(?:(d[89ab][\da-f]{2})\\u(d[c-f][\da-f]{2})|(?!d[89a-f])([\da-f]{4}))/i;

function numberOf(literal: string): number {
  const digits = literal.replace(/^[+-]/, '');
  const magnitude = /^i/i.test(digits) ? Infinity : Number(digits);
  return literal.startsWith('-') ? -magnitude : magnitude;
}

/** Reads the JSON in the first argument as lua-cjson does. Reading a scalar token pushes its value. */
export class JsonDecoder {
  private readonly text: string;
  private readonly start: number;
  private at = 0;
  /** Where the latest token began, or went wrong. */
  private tokenAt = 0;

  constructor(
    private readonly lua: Lua,
    private readonly out: ByteWriter,
    private readonly settings: DecodeSettings,
  ) {
    this.text = lua.checkWholeText(1);
    this.start = lua.stringStart(1);
  }

  push(): void {
    const { text } = this;
    if (text.length >= 2 && (text[0] === '\0' || text[1] === '\0'))
      this.lua.fail('JSON parser does not support UTF-16 or UTF-32');
    this.value(this.token(), 0);
    this.expect(this.token(), 'T_END', 'the end');
  }

  private expect(token: string, wanted: string, description: string): void {
    if (token !== wanted) this.lua.fail(`Expected ${description} but found ${token} at character ${this.tokenAt + 1}`);
  }

  private value(token: string, depth: number): void {
    if (token === 'T_OBJ_BEGIN') this.object(depth + 1);
    else if (token === 'T_ARR_BEGIN') this.array(depth + 1);
    else if (!SCALARS.includes(token)) this.expect(token, '', 'value');
  }

  private openTable(depth: number): void {
    const { lua } = this;
    if (depth > this.settings.maxDepth || !lua.reserve(6))
      lua.fail(`Found too many nested data structures (${depth}) at character ${this.at}`);
    lua.pushTable();
  }

  private object(depth: number): void {
    this.openTable(depth);
    let token = this.token();
    if (token === 'T_OBJ_END') return;
    for (; ; token = this.token()) {
      this.expect(token, 'T_STRING', 'object key string');
      this.expect(this.token(), 'T_COLON', 'colon');
      this.value(this.token(), depth);
      this.lua.setEntry();
      token = this.token();
      if (token === 'T_OBJ_END') return;
      this.expect(token, 'T_COMMA', 'comma or object end');
    }
  }

  private array(depth: number): void {
    const { lua, settings } = this;
    this.openTable(depth);
    if (settings.arrayMetatable !== undefined) {
      lua.pushPointer(TABLE, settings.arrayMetatable);
      lua.api.lua_setmetatable(lua.thread, -2);
    }
    let token = this.token();
    if (token === 'T_ARR_END') return;
    for (let position = 1; ; position++, token = this.token()) {
      this.value(token, depth);
      lua.setItem(position);
      token = this.token();
      if (token === 'T_ARR_END') return;
      this.expect(token, 'T_COMMA', 'comma or array end');
    }
  }

  /** The name of the next token, or what is wrong with it. */
  private token(): string {
    const { text, lua } = this;
    while (this.at < text.length && ' \t\n\r'.includes(text[this.at])) this.at++;
    this.tokenAt = this.at;
    const character = text[this.at] ?? '\0';
    if (character === '"') return this.string();
    if (character in PUNCTUATION) {
      this.at++;
      return PUNCTUATION[character];
    }
    if (this.accept('null')) {
      lua.pushPointer(LIGHT_USERDATA, 0);
      return 'T_NULL';
    }
    if (!this.accept('true') && !this.accept('false')) return this.number(character);
    lua.pushBoolean(character === 't');
    return 'T_BOOLEAN';
  }

  private accept(word: string): boolean {
    if (!this.text.startsWith(word, this.at)) return false;
    this.at += word.length;
    return true;
  }

  private number(first: string): string {
    const rest = this.text.slice(this.at);
    const literal = NUMBER.exec(rest)?.[0];
    const usualStart = first === '-' || (first >= '0' && first <= '9');
    const refused = !this.settings.invalidNumbers && NOT_JSON_NUMBER.test(rest);
    if (!usualStart && (refused || first === '.' || (!literal && first !== '+'))) return 'invalid token';
    if (refused || !literal) return 'invalid number';
    this.at += literal.length;
    this.lua.pushNumber(numberOf(literal));
    return 'T_NUMBER';
  }

  private string(): string {
    const { text, out, start } = this;
    let from = ++this.at;
    out.begin();
    for (let code = text.charCodeAt(this.at); code !== QUOTE; code = text.charCodeAt(this.at)) {
      if (!code) return this.wrong('unexpected end of string');
      if (code !== BACKSLASH) this.at++;
      else {
        out.range(start + from, this.at - from);
        const unicode = text[this.at + 1] === 'u';
        if (!(unicode ? this.unicodeEscape() : this.shortEscape()))
          return this.wrong(unicode ? 'invalid unicode escape code' : 'invalid escape code');
        from = this.at;
      }
    }
    if (out.length === 0) this.lua.pushRange(start + from, this.at - from);
    else {
      out.range(start + from, this.at - from);
      out.push();
    }
    this.at++;
    return 'T_STRING';
  }

  private wrong(reason: string): string {
    this.tokenAt = this.at;
    return reason;
  }

  private shortEscape(): boolean {
    const character = ESCAPES[this.text[this.at + 1]];
    if (character === undefined) return false;
    this.out.text(character);
    this.at += 2;
    return true;
  }

  private unicodeEscape(): boolean {
    const match = UNICODE_ESCAPE.exec(this.text.slice(this.at, this.at + 12));
    if (!match) return false;
    const units = match.slice(1).flatMap((hex) => (hex ? Number.parseInt(hex, 16) : []));
    this.out.text(Buffer.from(String.fromCharCode(...units)).toString('latin1'));
    this.at += match[0].length;
    return true;
  }
}
