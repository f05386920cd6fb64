// What the objects of values take on the heap of 64-bit Node, in bytes. V8 cannot be asked, so these are measured, and
// `test/types/memory.test.ts` holds their sums near the real memory.

/** A Slice with a buffer of its own: the Slice, the Buffer, the DataView and the ArrayBuffer. */
export const BUFFER_OBJECTS = 330;
/** A collection, its encoding, and its place in the store's table of objects. */
export const COLLECTION_OBJECTS = 160;
/** A member table with its index, its ids and its log, apart from the log's chunks. */
export const TABLE_OBJECTS = 2100;
/** The heap of one hash's field deadlines, with its four columns. */
export const DEADLINE_OBJECTS = 2000;
/** A score tree and the scratch slices of its sorted set, apart from the tree's nodes. */
export const SCORE_TREE_OBJECTS = 400;
/** A list's chunk and its buffer's objects. */
export const LIST_CHUNK_OBJECTS = 80 + BUFFER_OBJECTS;
/** What a stream has besides its nodes, pages and groups: their containers, and its ids. */
export const STREAM_OBJECTS = 900;
/** A leaf of the index of pending entries, at the size that it keeps when most of them are acknowledged. */
export const PENDING_LEAF_OBJECTS = 150;
