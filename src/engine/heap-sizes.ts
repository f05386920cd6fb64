// What the things that are kept for a client take on the JavaScript heap, beside the bytes of their names. They are
// for 64-bit Node. test/engine/client-memory.test.ts holds those of keys, channels and prefixes near the real size.

export const HEAP_BYTES = {
  /** A socket, its streams and its session. */
  connection: 4100,
  watchedKey: 400,
  subscription: 290,
  trackingPrefix: 480,
  blockedKey: 430,
  trackedKey: 120,
  /** A further reader of a tracked key. */
  trackedReader: 120,
  /** A command in the write log, until its transaction or script is over. */
  loggedCommand: 80,
  /** A word of a request while it runs: its slice, and what the gates, the handler and the log make of it. */
  word: 200,
  /** A full Map doubles, and needs this much for each entry while it still holds the old table. */
  mapGrowth: 56,
} as const;
