import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { JsonDocument } from '../../types/json/document.ts';
import type { JsonNode } from '../../types/json/node.ts';
import { firstMatch, type Selectable } from '../../types/json/path/select.ts';
import { type JsonPath, ROOT } from '../../types/json/path/tree.ts';
import type { Layout, Printable } from '../../types/json/printer.ts';
import { quote } from '../../types/json/text-buffer.ts';
import {
  ensureReplyFits,
  type Format,
  formatNeedsResp3,
  formatOf,
  replyAsResp,
  replyEach,
  replyInFormat,
} from './replies.ts';
import {
  documentOf,
  findForRead,
  isLegacy,
  lenientPathOf,
  matchesOf,
  noPath,
  optionalWord,
  optionValue,
  pathOf,
  READS,
  toolsOf,
} from './shared.ts';

interface GetOptions {
  readonly paths: Slice[];
  layout: Layout | undefined;
  format: Format;
}

/** The options may stand anywhere among the paths. */
function parseGetOptions(call: Call): GetOptions {
  const { args, reply } = call;
  const options: GetOptions = { paths: [], layout: undefined, format: 'STRING' };
  while (!args.done) {
    if (args.accept('INDENT')) options.layout = { ...options.layout, indent: optionValue(call) };
    else if (args.accept('NEWLINE')) options.layout = { ...options.layout, newline: optionValue(call) };
    else if (args.accept('SPACE')) options.layout = { ...options.layout, space: optionValue(call) };
    else if (args.accept('FORMAT')) {
      if (reply.protocol === 2) throw formatNeedsResp3();
      options.format = formatOf(optionValue(call).toString(), 'STRING');
    } else if (!args.accept('NOESCAPE')) options.paths.push(args.next());
  }
  return options;
}

/** All matches of a JSONPath, or the first of a legacy path. */
function valueAt(call: Call, document: Selectable, path: JsonPath): JsonNode | JsonNode[] | undefined {
  return path.isLegacy ? firstMatch(path, document) : matchesOf(call, document, path);
}

/** As in Redis, a malformed path is left out, and one JSONPath makes all the paths answer as one does. */
function valuesByPath(call: Call, document: Selectable, words: readonly Slice[]): Printable {
  const allLegacy = words.every(isLegacy);
  const values = new Map<Slice, JsonNode | JsonNode[]>();
  for (const word of new Map(words.map((word) => [word.toString(), word])).values()) {
    const path = lenientPathOf(call, word);
    if (!path) continue;
    const value = valueAt(call, document, { ...path, isLegacy: allLegacy });
    if (!value) throw noPath();
    values.set(quote(word), value);
    call.engine.heap.ensureRoomToContinue();
  }
  return values;
}

function replyExpanded(call: Call, document: Selectable, { paths: words, format }: GetOptions): void {
  const paths = words.length > 0 ? words.map((word) => pathOf(call, word)) : [ROOT];
  const matches = paths.map((path) => {
    call.engine.heap.ensureRoomToContinue();
    return matchesOf(call, document, path);
  });
  ensureReplyFits(matches.flat());
  replyEach(call.reply, matches, (nodes) => replyEach(call.reply, nodes, (node) => replyInFormat(call, node, format)));
}

const get = command({
  name: 'JSON.GET',
  summary: 'Returns the values at some paths as JSON text.',
  since: '1.0.0',
  ...READS,
  syntax: 'key [INDENT indent] [NEWLINE newline] [SPACE space] [FORMAT (STRING | EXPAND1 | EXPAND)] [path...]',
  run(call) {
    const key = call.args.next();
    const options = parseGetOptions(call);
    const { paths, layout, format } = options;
    const document = findForRead(call, key);
    if (!document) return call.reply.null();
    if (format !== 'STRING') return replyExpanded(call, document, options);
    const value =
      paths.length > 1 ? valuesByPath(call, document, paths) : valueAt(call, document, pathOf(call, paths[0]));
    if (!value) throw noPath();
    call.reply.bulk(toolsOf(call).printer.print(value, layout));
  },
});

const mget = command({
  name: 'JSON.MGET',
  summary: 'Returns the values at one path in several documents.',
  since: '1.0.0',
  ...READS,
  syntax: 'key... path',
  keys: [
    {
      flags: 'RO',
      find: { type: 'range', lastKey: 0, keyStep: 1, limit: 0 },
      notes: 'The key containing the JSON document',
    },
  ],
  // Redis declares only the first key. All of them count here, or ACL rules and cluster slots would miss the rest.
  findKeys: (args) =>
    Array.from({ length: args.count - 2 }, (_, index) => ({ index: index + 1, flags: ['RO', 'access'] })),
  run(call) {
    const { args, db, reply } = call;
    const keys = args.take(args.remaining - 1);
    const path = lenientPathOf(call, args.next());
    reply.array(keys.length);
    for (const key of keys) {
      const entry = db.keys.findForRead(key);
      const isDocument = entry && db.collections.holds(entry, JsonDocument);
      const value = isDocument && path && valueAt(call, documentOf(call, entry), path);
      reply.bulkOrNull(value ? toolsOf(call).printer.print(value) : undefined);
    }
  },
});

const resp = command({
  name: 'JSON.RESP',
  summary: 'Returns the values at a path as nested replies.',
  since: '1.0.0',
  ...READS,
  syntax: 'key [path]',
  arity: -2,
  run(call) {
    const { args, reply } = call;
    const document = findForRead(call, args.next());
    if (!document) return reply.null();
    const value = valueAt(call, document, pathOf(call, optionalWord(args)));
    if (!value) throw noPath();
    if (!Array.isArray(value)) return replyAsResp(reply, value);
    ensureReplyFits(value);
    replyEach(reply, value, (node) => replyAsResp(reply, node));
  },
});

export const getCommands = [get, mget, resp];
