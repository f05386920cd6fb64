import { ReplyError, wrongArity } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { JsonEvent } from '../../types/json/document.ts';
import { MAX_DEPTH } from '../../types/json/limits.ts';
import type { JsonNode } from '../../types/json/node.ts';
import { Edit } from './editing.ts';
import { type Format, formatNeedsResp3, formatOf, replyInFormat } from './replies.ts';
import {
  ensureRoom,
  GROWS,
  growthOf,
  integerOf,
  isLegacy,
  noPathTo,
  optionalWord,
  parseOperand,
  WRITES,
} from './shared.ts';

const isArray = (node: JsonNode): boolean => node.isArray;
const noArray = (): ReplyError => noPathTo('an array');

/** Inserts the request's remaining words. `positionIn` gets each array's length. */
function insert(call: Call, key: Slice, path: Slice, event: JsonEvent, positionIn: (length: number) => number): void {
  const values = call.args.rest().map((word) => parseOperand(call, word));
  const depth = values.reduce((deepest, value) => Math.max(deepest, value.depth), 0);
  const edit = new Edit(call, key, path, isArray);
  ensureRoom(call, growthOf(values, edit.targetCount), edit.document.textBytes);
  const lengths = edit.apply(event, (array) => {
    const { length } = array;
    const position = positionIn(length);
    if (position < 0 || position > length) throw new ReplyError('ERR index out of bounds');
    if (array.depth + depth >= MAX_DEPTH) throw new ReplyError('ERR recursion limit exceeded');
    edit.document.insertItems(array, position, values);
    return length + values.length;
  });
  edit.reply(lengths, noArray, (length) => call.reply.integer(length));
}

const arrappend = command({
  name: 'JSON.ARRAPPEND',
  summary: 'Appends values to the arrays at a path.',
  since: '1.0.0',
  ...GROWS,
  syntax: 'key path value...',
  arity: -3,
  run(call) {
    const [key, path] = call.args.take(2);
    if (call.args.done) throw wrongArity(call.command.name);
    insert(call, key, path, 'json.arrappend', (length) => length);
  },
});

const arrinsert = command({
  name: 'JSON.ARRINSERT',
  summary: 'Inserts values before an index in the arrays at a path.',
  since: '1.0.0',
  ...GROWS,
  syntax: 'key path index:int value...',
  run(call) {
    const [key, path] = call.args.take(2);
    const index = integerOf(call.args);
    insert(call, key, path, 'json.arrinsert', (length) => (index < 0 ? length + index : index));
  },
});

function parsePopFormat({ args, reply }: Call): Format {
  if (!args.acceptWith('FORMAT')) return 'STRINGS';
  const format = formatOf(args.text(), 'STRINGS');
  if (reply.protocol === 2) throw formatNeedsResp3();
  return format;
}

const arrpop = command({
  name: 'JSON.ARRPOP',
  summary: 'Removes and returns one item of the arrays at a path, by default the last.',
  since: '1.0.0',
  ...WRITES,
  syntax: 'key [FORMAT (STRINGS | EXPAND1 | EXPAND)] [path [index:int]]',
  arity: -2,
  run(call) {
    const key = call.args.next();
    const format = parsePopFormat(call);
    const path = optionalWord(call.args);
    const index = Number(optionalWord(call.args)?.toInteger() ?? -1);
    if (format !== 'STRINGS' && isLegacy(path))
      throw new ReplyError('Legacy paths are supported only with FORMAT STRINGS');
    const edit = new Edit(call, key, path, isArray);
    const items = edit.apply('json.arrpop', (array) => {
      const { length } = array;
      const position = index < 0 ? Math.max(0, length + index) : Math.min(index, length - 1);
      const item = array.childAt(position);
      edit.changesTarget = item !== undefined;
      if (item) edit.document.removeItems(array, position, position + 1);
      return item ?? null;
    });
    edit.reply(items, noArray, (item) => (item ? replyInFormat(call, item, format) : call.reply.null()));
  },
});

const arrtrim = command({
  name: 'JSON.ARRTRIM',
  summary: 'Keeps only a range of the items of the arrays at a path.',
  since: '1.0.0',
  ...WRITES,
  syntax: 'key path start:int stop:int',
  run(call) {
    const [key, path] = call.args.take(2);
    const [start, stop] = [integerOf(call.args), integerOf(call.args)];
    const edit = new Edit(call, key, path, isArray);
    const { document } = edit;
    const lengths = edit.apply('json.arrtrim', (array) => {
      const { length } = array;
      const end = Math.min(length, (stop < 0 ? Math.max(0, length + stop) : stop) + 1);
      const first = Math.min(end, start < 0 ? Math.max(0, length + start) : start);
      if (end < length) document.removeItems(array, end, length);
      if (first > 0) document.removeItems(document.current(array) as JsonNode, 0, first);
      return end - first;
    });
    edit.reply(lengths, noArray, (length) => call.reply.integer(length));
  },
});

export const arrayCommands = [arrappend, arrinsert, arrpop, arrtrim];
