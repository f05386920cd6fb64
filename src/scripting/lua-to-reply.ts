import { Slice } from '../bytes/slice.ts';
import type { Call } from '../engine/call.ts';
import type { RespVersion } from '../resp/reply.ts';
import { oneLine } from '../resp/resp-writer.ts';
import { readError, type ScriptError } from './error-tables.ts';
import { toLong } from './libraries/wide-numbers.ts';
import { BOOLEAN, type Lua, NIL, NUMBER, STRING, TABLE } from './lua/lua.ts';

const MAX_DEPTH = 1000;
/** What a value takes in a Lua table. A result with more values than would fit in memory repeats its tables. */
const VALUE_BYTES = 16;

const untilZero = (text: string): string => text.split('\0', 1)[0];

/** Answers with what a script has returned. */
export class ResultWriter {
  private readonly borrowed = new Slice();
  /** When none are left, every further table is an error. That ends a cycle however widely it branches. */
  private valuesLeft = 0;

  constructor(
    private readonly lua: Lua,
    private readonly call: Call,
    /** The script's choice, by `redis.setresp`. */
    private readonly protocol: RespVersion,
  ) {}

  /** Pops the value at the top. */
  write(depth = 0): void {
    const { lua } = this;
    const { reply } = this.call;
    const type = lua.type(-1);
    this.valuesLeft--;
    if (type === STRING) reply.bulk(lua.borrow(-1, this.borrowed));
    else if (type === NUMBER) this.integer(lua.number(-1));
    else if (type === TABLE) this.table(depth + 1);
    else if (type === BOOLEAN && this.protocol === 3) reply.boolean(lua.isTrue(-1));
    else if (type === BOOLEAN && lua.isTrue(-1)) reply.integer(1);
    else reply.null();
    lua.pop();
  }

  private integer(value: number): void {
    this.call.reply.integer(Math.abs(value) <= Number.MAX_SAFE_INTEGER ? Math.trunc(value) + 0 : toLong(value));
  }

  private table(depth: number): void {
    const { lua } = this;
    if (depth === 1) this.valuesLeft = lua.module.memoryLimit() / VALUE_BYTES;
    if (depth > MAX_DEPTH || !lua.reserve(6)) this.valuesLeft = 0;
    if (this.valuesLeft <= 0) return this.error({ message: 'ERR reached lua stack limit', counted: false }, depth);
    if (lua.mayHaveFields(-1) && this.tagged(depth)) return;
    let length = 0;
    for (; lua.getItem(-1, length + 1) !== NIL; length++) lua.pop();
    lua.pop();
    this.call.reply.array(length);
    for (let position = 1; position <= length; position++) {
      lua.getItem(-1, position);
      this.write(depth);
    }
  }

  private error({ message, counted }: ScriptError, depth: number): void {
    const { command, engine, reply } = this.call;
    reply.error(untilZero(message));
    if (!counted) engine.stats.countError(message);
    if (depth === 1) command.stats.failed++;
  }

  /** Answers for a table whose field names a reply type, and tells whether this is one. */
  private tagged(depth: number): boolean {
    const { lua } = this;
    const { reply } = this.call;
    if (this.pushField('err', STRING)) {
      lua.pop();
      this.error(readError(lua), depth);
      return true;
    }
    if (this.pushField('ok', STRING)) reply.status(untilZero(lua.text(-1)));
    else if (this.pushField('double', NUMBER)) reply.double(lua.number(-1));
    else if (this.pushField('big_number', STRING)) reply.bigNumber(oneLine(lua.text(-1)));
    else if (this.verbatim()) return true;
    else if (this.pushField('map', TABLE)) this.entries('map', depth);
    else if (this.pushField('set', TABLE)) this.entries('set', depth);
    else return false;
    lua.pop();
    return true;
  }

  /** Pushes the field only if it has that type. */
  private pushField(name: string, type: number): boolean {
    if (this.lua.getField(-1, name) === type) return true;
    this.lua.pop();
    return false;
  }

  private verbatim(): boolean {
    const { lua } = this;
    if (!this.pushField('verbatim_string', TABLE)) return false;
    const [format, text] = ['format', 'string'].map((name) => {
      const value = lua.getField(-1, name) === STRING ? lua.text(-1, Infinity) : undefined;
      lua.pop();
      return value;
    });
    lua.pop();
    if (format === undefined || text === undefined) return false;
    this.call.engine.heap.ensureRoomFor(text.length);
    this.call.reply.verbatim(text, format.slice(0, 3).padEnd(3));
    return true;
  }

  private entries(kind: 'map' | 'set', depth: number): void {
    const { lua } = this;
    let count = 0;
    for (lua.pushNil(); lua.next(); lua.pop()) count++;
    this.call.reply[kind](count);
    for (lua.pushNil(); lua.next(); ) {
      lua.pushCopy(-2);
      this.write(depth);
      if (kind === 'map') this.write(depth);
      else lua.pop();
    }
  }
}
