import type { Bytes } from '../bytes.ts';

const SEPARATOR = ':';
/** Below this many folders, the rest of a name stays whole. */
const DEEPEST = 12;

export interface TreeRow {
  /** Tells a folder from a key of the same name. */
  readonly id: string;
  /** A key, or the prefix that a folder's keys share. */
  readonly path: Bytes;
  /** The part of the path that its parent does not show. */
  readonly label: Bytes;
  readonly depth: number;
  /** Set for a folder. */
  readonly folder?: { readonly keys: number; readonly isOpen: boolean };
}

/** Sorts `job:9` before `job:10`. */
const { compare } = new Intl.Collator('en', { numeric: true });

/** Splits keys by the next part of their names. A key that would be alone in its folder gets none. */
function group(keys: readonly Bytes[], from: number): { folders: [Bytes, Bytes[]][]; leaves: Bytes[] } {
  const byPrefix = new Map<Bytes, Bytes[]>();
  const leaves: Bytes[] = [];
  for (const key of keys) {
    const prefix = key.slice(0, key.indexOf(SEPARATOR, from) + 1);
    if (prefix === '') leaves.push(key);
    else if (byPrefix.has(prefix)) byPrefix.get(prefix)?.push(key);
    else byPrefix.set(prefix, [key]);
  }
  for (const members of byPrefix.values()) if (members.length === 1) leaves.push(members[0]);
  return { folders: [...byPrefix].filter(([, members]) => members.length > 1), leaves };
}

/** Lengthens a folder's prefix while it would hold nothing but one folder. */
function longestPrefix(prefix: Bytes, keys: readonly Bytes[]): Bytes {
  const [first] = keys;
  let shared = first.length;
  for (const key of keys) {
    let at = prefix.length;
    while (at < shared && key[at] === first[at]) at++;
    shared = at;
  }
  return first.slice(0, first.lastIndexOf(SEPARATOR, shared - 1) + 1);
}

/** The rows on show, folders first. Only open folders are sorted and split further. */
export function treeRows(keys: readonly Bytes[], isOpen: (prefix: Bytes) => boolean): TreeRow[] {
  const rows: TreeRow[] = [];
  function addLevel(members: readonly Bytes[], from: number, depth: number): void {
    const { folders, leaves } = depth < DEEPEST ? group(members, from) : { folders: [], leaves: [...members] };
    for (const [prefix, inside] of folders.sort(([a], [b]) => compare(a, b))) {
      const path = longestPrefix(prefix, inside);
      const folder = { keys: inside.length, isOpen: isOpen(path) };
      rows.push({ id: `folder ${path}`, path, label: path.slice(from), depth, folder });
      if (folder.isOpen) addLevel(inside, path.length, depth + 1);
    }
    for (const key of leaves.sort(compare)) {
      rows.push({ id: `key ${key}`, path: key, label: key.slice(from) || key, depth });
    }
  }
  addLevel(keys, 0, 0);
  return rows;
}
