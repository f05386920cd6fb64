import { ReplyError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { isSame } from '../../types/json/compare.ts';
import { type JsonKind, JsonNode } from '../../types/json/node.ts';
import { firstMatch, type Selectable } from '../../types/json/path/select.ts';
import type { JsonPath } from '../../types/json/path/tree.ts';
import { ensureReplyFits, replyEach } from './replies.ts';
import {
  expectEnd,
  findForRead,
  integerOf,
  isLegacy,
  lenientPathOf,
  matchesOf,
  noKey,
  noPath,
  noPathTo,
  optionalWord,
  optionValue,
  parseOperand,
  pathOf,
  READS,
  wrongKind,
} from './shared.ts';

/** A question about values of one kind. Redis's errors differ from command to command. */
interface Question {
  readonly kind: JsonKind;
  /** For a JSONPath. With a legacy path, a missing key gives null. */
  readonly missingKey: () => ReplyError;
  /** For a legacy path without a match. Without it, the answer is null, as it then is for a malformed path. */
  readonly missingPath?: () => ReplyError;
  /** For a legacy path. A JSONPath answers null for such a match. */
  readonly otherKind: () => ReplyError;
  answer(node: JsonNode): void;
}

function ask(call: Call, question: Question): void {
  const document = findForRead(call, call.args.next());
  const word = optionalWord(call.args);
  if (!document && !isLegacy(word)) throw question.missingKey();
  const path = document && (isLegacy(word) && !question.missingPath ? lenientPathOf : pathOf)(call, word);
  if (document && path) askAt(call, document, path, question);
  else call.reply.null();
}

function askAt(call: Call, document: Selectable, path: JsonPath, question: Omit<Question, 'missingKey'>): void {
  const { kind, missingPath, otherKind, answer } = question;
  if (!path.isLegacy) {
    const fitting = matchesOf(call, document, path).map((node) => (node.kind === kind ? node : undefined));
    ensureReplyFits(fitting.filter((node) => node !== undefined));
    return replyEach(call.reply, fitting, answer);
  }
  const node = firstMatch(path, document);
  if (!node && missingPath) throw missingPath();
  if (!node) return call.reply.null();
  if (node.kind !== kind) throw otherKind();
  answer(node);
}

const arrlen = command({
  name: 'JSON.ARRLEN',
  summary: 'Returns the lengths of the arrays at a path.',
  since: '1.0.0',
  ...READS,
  syntax: 'key [path]',
  arity: -2,
  run: (call) =>
    ask(call, {
      kind: 'array',
      missingKey: noKey,
      missingPath: noPath,
      otherKind: () => noPathTo('an array'),
      answer: (array) => call.reply.integer(array.length),
    }),
});

const strlen = command({
  name: 'JSON.STRLEN',
  summary: 'Returns the lengths of the strings at a path, in UTF-8 bytes.',
  since: '1.0.0',
  ...READS,
  syntax: 'key [path]',
  arity: -2,
  run: (call) =>
    ask(call, {
      kind: 'string',
      missingKey: noKey,
      missingPath: noPath,
      otherKind: () => wrongKind('string'),
      answer: (string) => call.reply.integer(string.string.length),
    }),
});

const objlen = command({
  name: 'JSON.OBJLEN',
  summary: 'Counts the members of the objects at a path.',
  since: '1.0.0',
  ...READS,
  syntax: 'key [path]',
  arity: -2,
  run: (call) =>
    ask(call, {
      kind: 'object',
      missingKey: () => noPathTo('an object'),
      otherKind: () => wrongKind('object'),
      answer: (object) => call.reply.integer(object.length),
    }),
});

const objkeys = command({
  name: 'JSON.OBJKEYS',
  summary: "Returns the members' names of the objects at a path.",
  since: '1.0.0',
  ...READS,
  syntax: 'key [path]',
  arity: -2,
  run: (call) =>
    ask(call, {
      kind: 'object',
      missingKey: noKey,
      otherKind: () => noPathTo('an object'),
      answer(object) {
        call.reply.array(object.length);
        for (let member = object.firstChild; member; member = member.nextSibling) call.reply.bulk(member.name);
      },
    }),
});

/** `stop` is left out, and 0 means the end. A start beyond the end means the last item. */
function indexOf(array: JsonNode, value: JsonNode, start: number, stop: number): number {
  const { length } = array;
  const first = start < 0 ? Math.max(0, length + start) : Math.min(start, length - 1);
  const end = stop > 0 ? stop : length + stop;
  for (let item = array.childAt(first); item && item.position < end; item = item.nextSibling) {
    if (isSame(item, value)) return item.position;
  }
  return -1;
}

const arrindex = command({
  name: 'JSON.ARRINDEX',
  summary: 'Returns the first index of a value in the arrays at a path.',
  since: '1.0.0',
  ...READS,
  syntax: 'key path value [start:int [stop:int]]',
  arity: -4,
  run(call) {
    const { args, reply } = call;
    const [key, word, text] = args.take(3);
    const value = JsonNode.of(parseOperand(call, text));
    const start = args.done ? 0 : integerOf(args);
    const stop = args.done ? 0 : integerOf(args);
    expectEnd(call);
    const document = findForRead(call, key);
    if (!document) throw noPath();
    askAt(call, document, pathOf(call, word), {
      kind: 'array',
      missingPath: noPath,
      otherKind: () => wrongKind('array'),
      answer: (array) => reply.integer(indexOf(array, value, start, stop)),
    });
  },
});

const type = command({
  name: 'JSON.TYPE',
  summary: 'Names the kinds of the values at a path.',
  since: '1.0.0',
  ...READS,
  syntax: 'key [path]',
  arity: -2,
  run(call) {
    const { args, reply } = call;
    const document = findForRead(call, args.next());
    const word = optionalWord(args);
    if (reply.protocol === 3) reply.array(1);
    const path = document && (isLegacy(word) ? lenientPathOf : pathOf)(call, word);
    if (!document || !path) reply.null();
    else if (path.isLegacy) reply.bulkOrNull(firstMatch(path, document)?.kind);
    else reply.bulks(matchesOf(call, document, path).map(({ kind }) => kind));
  },
});

function debugMemory(call: Call): void {
  const { args, reply } = call;
  const document = findForRead(call, optionValue(call));
  const word = optionalWord(args);
  if (!document) return isLegacy(word) ? reply.integer(0) : reply.array(0);
  const path = pathOf(call, word);
  if (!path.isLegacy) return replyEach(reply, matchesOf(call, document, path), ({ bytes }) => reply.integer(bytes));
  const node = firstMatch(path, document);
  if (!node) throw noPath();
  reply.integer(node.bytes);
}

const debug = command({
  name: 'JSON.DEBUG',
  summary: 'With MEMORY, returns the bytes that the values at a path take.',
  since: '1.0.0',
  ...READS,
  syntax: '(MEMORY name [path] | HELP)',
  arity: -2,
  keys: [],
  // Redis declares no key here. It counts all the same, or ACL rules and cluster slots would miss it.
  findKeys: (args) => (args.count > 2 && args.at(1).is('MEMORY') ? [{ index: 2, flags: ['RO', 'access'] }] : []),
  run(call) {
    if (call.args.accept('MEMORY')) return debugMemory(call);
    if (!call.args.accept('HELP')) throw new ReplyError('ERR unknown subcommand - try `JSON.DEBUG HELP`');
    call.reply.bulks(['MEMORY <key> [path] - reports memory usage', 'HELP                - this message']);
  },
});

export const inspectCommands = [type, arrlen, arrindex, objlen, objkeys, strlen, debug];
