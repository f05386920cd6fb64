import { RespiteError } from '../base/errors.ts';

export const FIRST_VERSION_WITH_CHECKSUM = 5;
export const CHECKSUM_BYTES = 8;
/** The longest string that the store holds. */
export const MAX_STRING_BYTES = 2 ** 30;

/** The byte before a key, which gives the form of its value. A `Draft` is a form that only release candidates wrote. */
export const Type = {
  string: 0,
  list: 1,
  set: 2,
  sortedSetWithTextScores: 3,
  hash: 4,
  sortedSet: 5,
  moduleDraft: 6,
  module: 7,
  hashZipmap: 9,
  listZiplist: 10,
  intset: 11,
  sortedSetZiplist: 12,
  hashZiplist: 13,
  listOfZiplists: 14,
  stream1: 15,
  hashListpack: 16,
  sortedSetListpack: 17,
  listOfListpacks: 18,
  stream2: 19,
  setListpack: 20,
  stream3: 21,
  expiringHashDraft: 22,
  expiringHashListpackDraft: 23,
  expiringHash: 24,
  expiringHashListpack: 25,
  stream4: 26,
  stream5: 27,
  array: 28,
} as const;

/** The type bytes that mean something else in Valkey's own format. */
export const ValkeyType = {
  expiringHash: 22,
} as const;

/** The bytes that may stand in place of a type, and start something other than a key. */
export const Opcode = {
  /** Valkey's own format has `ValkeyOpcode.slotImport` in its place. */
  keyMetadata: 243,
  slotSizes: 244,
  library: 245,
  libraryDraft: 246,
  moduleData: 247,
  idleSeconds: 248,
  frequency: 249,
  aux: 250,
  databaseSizes: 251,
  deadlineMs: 252,
  deadlineSeconds: 253,
  selectDatabase: 254,
  end: 255,
} as const;

export const ValkeyOpcode = {
  slotImport: 243,
} as const;

/**
 * The first byte of a length. Below `bits14` it is the length itself. From `int8` on there is no length: the string
 * that follows is an integer, or is compressed.
 */
export const Length = {
  bits14: 0x40,
  bits32: 0x80,
  bits64: 0x81,
  int8: 0xc0,
  int16: 0xc1,
  int32: 0xc2,
  lzf: 0xc3,
} as const;

/** Bytes that break the format. The message says how. */
export class FormatError extends RespiteError {
  override name = 'FormatError';
}

export function ensure(condition: unknown, fault: string): asserts condition {
  if (!condition) throw new FormatError(fault);
}
