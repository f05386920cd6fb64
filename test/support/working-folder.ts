import { lstatSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

/** Git and the test runners keep their own state and reports in these. */
const UNWATCHED = ['.git', 'node_modules', 'coverage'];

function* filesIn(root, folder = '') {
  for (const name of readdirSync(join(root, folder))) {
    if (UNWATCHED.includes(name)) continue;
    const path = join(folder, name);
    const stats = lstatSync(join(root, path));
    yield [path, stats.isDirectory() ? 'folder' : `${stats.ino} ${stats.size} ${stats.mtimeMs}`];
    if (stats.isDirectory()) yield* filesIn(root, path);
  }
}

/** Returns a function that lists what has been created, changed or removed in `root` since this call. */
export function watchFolder(root) {
  const before = new Map(filesIn(root));
  return () => {
    const now = new Map(filesIn(root));
    return [...new Set([...before.keys(), ...now.keys()])]
      .filter((path) => before.get(path) !== now.get(path))
      .map((path) => `${path} was ${!before.has(path) ? 'created' : now.has(path) ? 'changed' : 'removed'}`)
      .sort();
  };
}
