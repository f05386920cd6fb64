import { ReplyError, wrongArity } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import type { CommandDefinition } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import type { Entry } from '../../store/records.ts';
import { BRANCH_OBJECTS, JsonDocument, viewOfPacked } from '../../types/json/document.ts';
import { MAX_DOCUMENT_BYTES, tooLarge } from '../../types/json/limits.ts';
import type { JsonNode } from '../../types/json/node.ts';
import { JsonSyntaxError } from '../../types/json/parser.ts';
import { isLegacyPath, PathSyntaxError } from '../../types/json/path/parse.ts';
import { allMatches, type Selectable } from '../../types/json/path/select.ts';
import { type JsonPath, LEGACY_ROOT } from '../../types/json/path/tree.ts';
import type { JsonText } from '../../types/json/text.ts';
import { JsonTools } from '../../types/json/tools.ts';

/** A write that adds less than this is left to the ordinary check of `maxmemory` before the command. */
const LARGE_GROWTH = 64 * 1024;

type Traits = Pick<CommandDefinition, 'flags' | 'keys' | 'categories'>;
export const READS: Traits = { flags: ['readonly'], keys: ['RO'], categories: ['read', 'json'] };
export const WRITES: Traits = { flags: ['write'], keys: ['RW'], categories: ['write', 'json'] };
export const GROWS: Traits = { ...WRITES, flags: ['write', 'denyoom'] };

export const noKey = (): ReplyError =>
  new ReplyError("ERR could not perform this operation on a key that doesn't exist");
export const noPath = (): ReplyError => new ReplyError('ERR Path does not exist');
export const noPathTo = (kind: string): ReplyError => new ReplyError(`ERR Path does not exist or not ${kind}`);
export const wrongKind = (kind: string): ReplyError =>
  new ReplyError(`WRONGTYPE wrong type of path value - expected ${kind}`);
const wrongKeyType = (): ReplyError => new ReplyError('Existing key has wrong Redis type');

export const toolsOf = ({ engine }: Call): JsonTools => engine.service(JsonTools);

/** A packed document is read where it lies, which is quicker than opening it. */
export function documentOf({ db }: Call, entry: Entry): Selectable {
  const packed = db.collections.packedBytesOf(entry);
  return packed ? viewOfPacked(packed) : db.collections.of(entry, JsonDocument);
}

export function findForRead(call: Call, key: Slice): Selectable | undefined {
  const { db } = call;
  const entry = db.keys.findForRead(key);
  if (entry && !db.collections.holds(entry, JsonDocument)) throw wrongKeyType();
  return entry && documentOf(call, entry);
}

/** For a write that may not need to open the document. */
export function findEntryForWrite({ db }: Call, key: Slice): Entry | undefined {
  const entry = db.keys.findForWrite(key);
  if (entry && !db.collections.holds(entry, JsonDocument)) throw wrongKeyType();
  return entry;
}

export const openToChange = ({ db }: Call, entry: Entry): JsonDocument =>
  db.collections.openToChange(entry, JsonDocument);

export function findForWrite(call: Call, key: Slice): JsonDocument | undefined {
  const entry = findEntryForWrite(call, key);
  return entry && openToChange(call, entry);
}

export const optionalWord = (args: Args): Slice | undefined => (args.done ? undefined : args.next());
export const isLegacy = (word: Slice | undefined): boolean => !word || isLegacyPath(word);
export const pathOf = (call: Call, word: Slice | undefined): JsonPath =>
  word ? toolsOf(call).path(word) : LEGACY_ROOT;

/** It is undefined for a malformed path, which some commands take for one without a match. */
export function lenientPathOf(call: Call, word: Slice | undefined): JsonPath | undefined {
  try {
    return pathOf(call, word);
  } catch (error) {
    if (error instanceof PathSyntaxError) return undefined;
    throw error;
  }
}

export const matchesOf = (call: Call, document: Selectable, path: JsonPath): JsonNode[] =>
  allMatches(path, document, call.engine.heap);

/** For the commands that put a code before a syntax error in their value. */
export function parseOperand(call: Call, word: Slice): JsonText {
  try {
    return toolsOf(call).parser.parse(word);
  } catch (error) {
    throw error instanceof JsonSyntaxError ? new ReplyError(`ERR ${error.message}`) : error;
  }
}

export const integerOf = (args: Args): number => args.integer("Couldn't parse as integer");

/** The value after an option's keyword. */
export function optionValue({ args, command }: Call): Slice {
  if (args.done) throw wrongArity(command.name);
  return args.next();
}

export function expectEnd({ args, command }: Call): void {
  if (!args.done) throw wrongArity(command.name);
}

/** What a write adds to a document at most. */
export interface Growth {
  readonly bytes: number;
  readonly branches: number;
}

export const growthOf = (values: readonly JsonText[], copies = 1): Growth => ({
  bytes: values.reduce((sum, { text }) => sum + text.length + 1, 0) * copies,
  branches: values.reduce((sum, { branches }) => sum + branches, 0) * copies,
});

/** Call it before a write, since a short command with many matches can ask for any amount of memory. */
export function ensureRoom({ engine }: Call, { bytes, branches }: Growth, documentBytes: number): void {
  if (documentBytes + bytes > MAX_DOCUMENT_BYTES) throw tooLarge('document', MAX_DOCUMENT_BYTES);
  const { limits, expiryMode } = engine.keyspace.state;
  // What comes from a primary or a log has been accepted already.
  if (expiryMode === 'ignore') return;
  if (bytes >= LARGE_GROWTH) limits.ensureRoomBesideData(bytes);
  if (branches > 0) engine.heap.ensureRoomToKeep(branches * BRANCH_OBJECTS);
}
