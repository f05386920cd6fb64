import { ReplyError } from '../../base/errors.ts';
import { INT64_MAX, INT64_MIN } from '../../base/int64.ts';
import { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { JsonEvent } from '../../types/json/document.ts';
import { roundTo } from '../../types/json/floats.ts';
import { JsonNode } from '../../types/json/node.ts';
import { formatNumber, type JsonNumber, numberText } from '../../types/json/numbers.ts';
import { flatText } from '../../types/json/text.ts';
import { TextBuffer } from '../../types/json/text-buffer.ts';
import { Edit } from './editing.ts';
import { replyEach, replyNumber } from './replies.ts';
import { ensureRoom, GROWS, growthOf, noPathTo, parseOperand, WRITES, wrongKind } from './shared.ts';

interface Arithmetic {
  readonly event: JsonEvent;
  /** It is undefined if the result is surely no 64-bit integer. */
  integers(a: bigint, b: bigint): bigint | undefined;
  floats(a: number, b: number): number;
}

const isInt64 = (value: JsonNumber | undefined): value is bigint =>
  typeof value === 'bigint' && value >= INT64_MIN && value <= INT64_MAX;

/** Two signed 64-bit integers give another, and anything else gives a float. */
function calculate(arithmetic: Arithmetic, node: JsonNode, operand: JsonNumber): JsonNumber {
  const value = node.number;
  if (isInt64(value) && isInt64(operand)) {
    const result = arithmetic.integers(value, operand);
    if (!isInt64(result)) throw new ReplyError('ERR numeric overflow');
    return result;
  }
  const result = arithmetic.floats(Number(value), Number(operand));
  if (!Number.isFinite(result)) throw new ReplyError('ERR result is not a number');
  const type = node.parent?.floatType;
  const rounded = type ? roundTo(type, result) : result;
  return Number.isFinite(rounded) ? rounded : result;
}

function numberOf(call: Call, word: Slice): JsonNumber {
  const operand = JsonNode.of(parseOperand(call, word));
  if (!operand.isNumber) throw new ReplyError('bad input number');
  return operand.number;
}

function changeNumbers(call: Call, arithmetic: Arithmetic): void {
  const { args, reply } = call;
  const [key, path, word] = args.take(3);
  const edit = new Edit(call, key, path, (node) => node.isNumber);
  const operand = edit.targetCount > 0 ? numberOf(call, word) : 0;
  const results = edit.apply(arithmetic.event, (node) => {
    const result = calculate(arithmetic, node, operand);
    edit.document.replace(node, flatText(numberText(result)));
    return result;
  });
  if (reply.protocol === 3) return replyEach(reply, results, (result) => replyNumber(reply, result));
  if (!edit.path.isLegacy)
    return reply.bulk(`[${results.map((result) => (result === undefined ? 'null' : formatNumber(result)))}]`);
  const noNumber = () => new ReplyError('ERR Path does not exist or does not contains a number');
  edit.reply(results, noNumber, (result) => reply.bulk(formatNumber(result)));
}

const arithmeticCommand = (name: string, summary: string, arithmetic: Arithmetic) =>
  command({
    name,
    summary,
    since: '1.0.0',
    ...WRITES,
    syntax: 'key path value',
    run: (call) => changeNumbers(call, arithmetic),
  });

const numincrby = arithmeticCommand('JSON.NUMINCRBY', 'Adds to the numbers at a path.', {
  event: 'json.numincrby',
  integers: (a, b) => a + b,
  floats: (a, b) => a + b,
});

const nummultby = arithmeticCommand('JSON.NUMMULTBY', 'Multiplies the numbers at a path.', {
  event: 'json.nummultby',
  integers: (a, b) => a * b,
  floats: (a, b) => a * b,
});

const numpowby = arithmeticCommand('JSON.NUMPOWBY', 'Raises the numbers at a path to a power.', {
  event: 'json.numpowby',
  // From 64 on, only the powers of -1, 0 and 1 fit, and for those it matters only whether the exponent is odd.
  integers: (a, b) => (b < 0n ? undefined : a ** (b > 64n ? 64n + (b % 2n) : b)),
  floats: (a, b) => a ** b,
});

const strappend = command({
  name: 'JSON.STRAPPEND',
  summary: 'Appends a JSON string to the strings at a path.',
  since: '1.0.0',
  ...GROWS,
  syntax: 'key [path] value',
  arity: -3,
  run(call) {
    const { args, reply } = call;
    const key = args.next();
    const edit = new Edit(call, key, args.remaining > 1 ? args.next() : undefined, (node) => node.kind === 'string');
    const suffix = edit.targetCount > 0 ? parseOperand(call, args.next()) : flatText(Slice.from('""'));
    if (JsonNode.of(suffix).kind !== 'string') throw wrongKind('string');
    ensureRoom(call, growthOf([suffix], edit.targetCount), edit.document.textBytes);
    const lengths = edit.apply('json.strappend', (node) => {
      const joined = new TextBuffer();
      joined.appendRange(node.memory, node.start, node.end - 1);
      joined.append(suffix.text.range(1));
      const value = flatText(joined.content);
      edit.document.replace(node, value);
      return JsonNode.of(value).string.length;
    });
    edit.reply(
      lengths,
      () => noPathTo('a string'),
      (length) => reply.integer(length),
    );
  },
});

const toggle = command({
  name: 'JSON.TOGGLE',
  summary: 'Flips the booleans at a path.',
  since: '2.0.0',
  ...WRITES,
  syntax: 'key path',
  run(call) {
    const { args, reply } = call;
    const edit = new Edit(call, args.next(), args.next(), (node) => node.kind === 'boolean');
    const values = edit.apply('json.toggle', (node) => {
      const value = !node.boolean;
      edit.document.replace(node, flatText(Slice.from(String(value))));
      return value;
    });
    edit.reply(
      values,
      () => noPathTo('a bool'),
      (value) => (edit.path.isLegacy ? reply.bulk(String(value)) : reply.flag(value)),
    );
  },
});

export const scalarCommands = [numincrby, nummultby, numpowby, strappend, toggle];
