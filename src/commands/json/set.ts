import { ReplyError, syntaxError, wrongArity } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Entry } from '../../store/records.ts';
import { outermost } from '../../types/json/compare.ts';
import { asPacked, JsonDocument, type JsonEvent } from '../../types/json/document.ts';
import { FLOAT_TYPES, type FloatType } from '../../types/json/floats.ts';
import { MAX_DEPTH } from '../../types/json/limits.ts';
import { merge } from '../../types/json/merge.ts';
import { JsonNode } from '../../types/json/node.ts';
import { isRootPath } from '../../types/json/path/parse.ts';
import { firstMatch } from '../../types/json/path/select.ts';
import { isStatic, type JsonPath } from '../../types/json/path/tree.ts';
import type { JsonText } from '../../types/json/text.ts';
import {
  ensureRoom,
  findEntryForWrite,
  findForWrite,
  GROWS,
  growthOf,
  matchesOf,
  openToChange,
  optionValue,
  pathOf,
  toolsOf,
} from './shared.ts';

type Condition = 'NX' | 'XX';

/** Where a value goes: in place of some values, or as a new member of an object. */
type Destination =
  { readonly matches: readonly JsonNode[] } | { readonly object: JsonNode; readonly quotedName: Slice };

const notAtRoot = (): ReplyError => new ReplyError('ERR new objects must be created at the root');

/** It is undefined if there is nothing to do. */
function destinationOf(
  call: Call,
  document: JsonDocument,
  path: JsonPath,
  value: JsonText,
  condition?: Condition,
): Destination | undefined {
  const matches = matchesOf(call, document, path);
  if (matches.length > 0 && condition !== 'NX') {
    return matches.every(({ depth }) => depth + value.depth <= MAX_DEPTH) ? { matches } : undefined;
  }
  if (condition === 'XX') return undefined;
  if (!isStatic(path)) throw new ReplyError('Err wrong static path');
  if (matches.length > 0) return undefined;
  const last = path.steps[path.steps.length - 1];
  if (last.kind !== 'names') throw new ReplyError('ERR array index out of range');
  const object = firstMatch({ ...path, steps: path.steps.slice(0, -1) }, document);
  return object?.isObject && object.depth + value.depth < MAX_DEPTH
    ? { object, quotedName: last.quotedNames[0] }
    : undefined;
}

/** `planned` is what the same command adds elsewhere. Returns the bytes that this write adds. */
function ensureRoomAt(
  call: Call,
  document: JsonDocument,
  destination: Destination,
  value: JsonText,
  planned = 0,
): number {
  const { bytes, branches } = growthOf([value], 'matches' in destination ? destination.matches.length : 1);
  ensureRoom(call, { bytes: bytes + planned, branches }, document.textBytes);
  return bytes;
}

/** Returns whether it wrote anything. It may not, if the document has changed since the destination was found. */
function write(document: JsonDocument, destination: Destination, value: JsonText): boolean {
  if ('matches' in destination) {
    let wrote = false;
    for (const match of outermost(destination.matches)) {
      const node = document.current(match);
      if (node) document.replace(node, value);
      wrote ||= node !== undefined;
    }
    return wrote;
  }
  const object = document.current(destination.object);
  if (!object?.isObject) return false;
  const member = object.member(destination.quotedName);
  if (member) document.replace(member, value);
  else document.addMember(object, destination.quotedName, value);
  return true;
}

/** For each key and value that is to be a whole document. Either all fit, or none is written. */
function ensureRoomForRoots(call: Call, keys: readonly Slice[], values: readonly JsonText[]): void {
  ensureRoom(call, growthOf(values), 0);
  if (!call.engine.keyspace.state.limits.strict) return;
  call.db.strings.ensureRoomForAll(keys.flatMap((key, index) => [key, values[index].text]));
}

/** The key keeps its TTL. */
function writeRoot(
  { db }: Call,
  key: Slice,
  existing: JsonDocument | undefined,
  value: JsonText,
  event: JsonEvent,
): void {
  const document = existing ?? db.collections.findOrCreate(key, JsonDocument);
  document.setRoot(value);
  db.collections.changed(document, event);
}

/** A small document takes the place of a packed one without either becoming an object. */
function setRoot(call: Call, key: Slice, entry: Entry | undefined, value: JsonText): void {
  const packed = asPacked(value);
  // What can be packed is too small for any limit but those that are checked before every write.
  if (!packed || call.engine.keyspace.state.limits.strict) ensureRoomForRoots(call, [key], [value]);
  if (entry && packed && call.db.collections.replacePacked(entry, packed, 'json.set')) return;
  writeRoot(call, key, entry && openToChange(call, entry), value, 'json.set');
}

/** Both formats mean the same. */
function acceptFormat(call: Call): boolean {
  if (!call.args.accept('FORMAT')) return false;
  if (!['STRING', 'JSON'].includes(optionValue(call).toString())) throw new ReplyError('ERR wrong format');
  return true;
}

function parseSetOptions(call: Call): { condition?: Condition; floatType?: FloatType } {
  const { args } = call;
  let condition: Condition | undefined;
  let floatType: FloatType | undefined;
  while (!args.done) {
    if (!condition && args.accept('NX')) condition = 'NX';
    else if (!condition && args.accept('XX')) condition = 'XX';
    else if (args.accept('FPHA')) {
      const word = optionValue(call);
      floatType = FLOAT_TYPES.find(({ keyword }) => word.is(keyword));
      if (!floatType) throw new ReplyError('ERR invalid FPHA type');
    } else if (!acceptFormat(call)) throw syntaxError();
  }
  return { condition, floatType };
}

const set = command({
  name: 'JSON.SET',
  summary: 'Sets a document, or the values at a path in it.',
  since: '1.0.0',
  ...GROWS,
  syntax: 'key path value [NX | XX] [FPHA (FP16 | BF16 | FP32 | FP64)]',
  run(call) {
    const { args, db, reply } = call;
    const [key, word, text] = args.take(3);
    const { condition, floatType } = parseSetOptions(call);
    const entry = findEntryForWrite(call, key);
    const value = toolsOf(call).parser.parse(text, floatType);
    if (!entry && condition === 'XX') return reply.null();
    if (isRootPath(word)) {
      if (entry && condition === 'NX') return reply.null();
      setRoot(call, key, entry, value);
      return reply.ok();
    }
    if (!entry) throw notAtRoot();
    const document = openToChange(call, entry);
    const destination = destinationOf(call, document, pathOf(call, word), value, condition);
    if (!destination) return reply.null();
    ensureRoomAt(call, document, destination, value);
    write(document, destination, value);
    db.collections.changed(document, 'json.set');
    reply.ok();
  },
});

/** One triple of JSON.MSET, checked against the data as it was before the command. */
function planTriple(call: Call) {
  const [key, word, text] = call.args.take(3);
  const document = findForWrite(call, key);
  const isRoot = isRootPath(word);
  if (!document && !isRoot) throw notAtRoot();
  const value = toolsOf(call).parser.parse(text);
  const destination = document && !isRoot ? destinationOf(call, document, pathOf(call, word), value) : undefined;
  call.engine.heap.ensureRoomToContinue();
  return { key, document, isRoot, value, destination };
}

const mset = command({
  name: 'JSON.MSET',
  summary: 'Sets several documents or paths, or none if one is in error.',
  since: '2.6.0',
  ...GROWS,
  syntax: '(key path value)...',
  run(call) {
    const { args, db, reply } = call;
    if (args.remaining % 3 !== 0) throw wrongArity(call.command.name);
    const triples = Array.from({ length: args.remaining / 3 }, () => planTriple(call));
    const roots = triples.filter(({ isRoot }) => isRoot);
    ensureRoomForRoots(
      call,
      roots.map(({ key }) => key),
      roots.map(({ value }) => value),
    );
    let bytes = 0;
    for (const { document, destination, value } of triples) {
      if (document && destination) bytes += ensureRoomAt(call, document, destination, value, bytes);
    }
    for (const { key, document, isRoot, value, destination } of triples) {
      if (isRoot) writeRoot(call, key, document, value, 'json.mset');
      else if (document && destination && write(document, destination, value))
        db.collections.changed(document, 'json.mset');
    }
    reply.ok();
  },
});

function mergeInto(document: JsonDocument, matches: readonly JsonNode[], patch: JsonNode): void {
  for (const match of [...matches].sort((a, b) => b.depth - a.depth)) {
    const node = document.current(match);
    if (node) merge(document, node, patch);
  }
}

const mergeCommand = command({
  name: 'JSON.MERGE',
  summary: 'Applies a merge patch to the values at a path.',
  since: '2.6.0',
  ...GROWS,
  syntax: 'key path value',
  arity: -4,
  run(call) {
    const { args, db, reply } = call;
    const [key, word, text] = args.take(3);
    while (acceptFormat(call));
    args.expectEnd();
    const document = findForWrite(call, key);
    const value = toolsOf(call).parser.parse(text);
    if (!document) {
      if (!isRootPath(word)) throw notAtRoot();
      ensureRoomForRoots(call, [key], [value]);
      writeRoot(call, key, document, value, 'json.merge');
      return reply.ok();
    }
    const destination = destinationOf(call, document, pathOf(call, word), value);
    if (!destination) return reply.null();
    ensureRoomAt(call, document, destination, value);
    if ('matches' in destination) mergeInto(document, destination.matches, JsonNode.of(value));
    else write(document, destination, value);
    db.collections.changed(document, 'json.merge');
    reply.ok();
  },
});

export const setCommands = [set, mset, mergeCommand];
