// Reading and compiling code is most of what a start costs, so the build cuts Respite into parts, and a process reads
// only those that it uses. The source says where to cut:
//
//     import * as lazyLists from './list/index.ts';
//
// A namespace import whose name starts with `lazy` is loaded when one of its members is first used, like the proposed
// `import defer`. Without the build, as in the tests, it is an ordinary import.
//
// This file finds those imports, and decides which files share a part. `parts.ts` writes the parts.
import type { Rolldown } from 'tsdown';

const LAZY_IMPORT = /^import \* as (lazy\w+) from '([^']+)';$/gm;
/** Each use of a lazy import passes through the bundler as a call of this name. */
export const LAZY_USE = '__lazy';

function addTo<Key, Item>(groups: Map<Key, Item[]>, key: Key, item: Item): void {
  groups.set(key, [...(groups.get(key) ?? []), item]);
}

/** Which file needs which, and when. Files go by the bundler's ids, which are their paths. */
export class ImportGraph {
  private readonly lazyImports = new Map<string, string[]>();
  private readonly eagerImports = new Map<string, string[]>();
  private readonly parts = new Map<string, string>();

  /** `core` is the file that every server needs. It and all that it needs are never cut up for a lazy import's sake. */
  constructor(private readonly core: string) {}

  /** Notes a file's lazy imports, and returns its source with their uses marked. */
  async markLazyUses(bundler: Rolldown.PluginContext, source: string, file: string): Promise<string> {
    let marked = source;
    for (const [, name, path] of source.matchAll(LAZY_IMPORT)) {
      const resolved = await bundler.resolve(path, file);
      if (resolved && !resolved.external) addTo(this.lazyImports, file, resolved.id);
      marked = marked.replace(new RegExp(`\\b${name}\\.\\w+`, 'g'), `(${LAZY_USE}($&))`);
    }
    return marked;
  }

  /** Files share a part if the same entries and lazy imports need them, so that none of those loads more than it needs. */
  divide(bundler: Rolldown.PluginContext): void {
    const entries = this.readImports(bundler);
    const neededBy = new Map<string, string[]>();
    const core = this.neededAtOnce([this.core]);
    for (const root of new Set([...entries, ...[...this.lazyImports.values()].flat().sort()])) {
      for (const file of this.neededAtOnce([root]))
        if (entries.includes(root) || !core.has(file)) addTo(neededBy, file, root);
    }
    const groups = new Map<string, string[]>();
    for (const [file, roots] of neededBy) addTo(groups, roots.join(), file);
    const lazilyNeeded = this.neededAtOnce([...this.lazyImports.values()].flat());
    for (const files of groups.values()) {
      // What only one entry needs stays in that entry's own file.
      if (neededBy.get(files[0])?.length === 1 && !lazilyNeeded.has(files[0])) continue;
      for (const file of files) this.parts.set(file, nameAfter(files.includes(this.core) ? this.core : files[0]));
    }
  }

  partOf(file: string): string | undefined {
    return this.parts.get(file);
  }

  /** These files, and all that they import other than lazily. */
  neededAtOnce(files: readonly string[]): Set<string> {
    const needed = new Set(files);
    for (const file of needed) for (const imported of this.eagerImports.get(file) ?? []) needed.add(imported);
    return needed;
  }

  /** Returns the entries. */
  private readImports(bundler: Rolldown.PluginContext): string[] {
    const files = [...bundler.getModuleIds()].sort().flatMap((id) => bundler.getModuleInfo(id) ?? []);
    const bundled = new Set(files.filter(({ code }) => code !== null).map(({ id }) => id));
    for (const { id, importedIds, dynamicallyImportedIds } of files) {
      if (dynamicallyImportedIds.some((imported) => bundled.has(imported)))
        throw new Error(`${id} has an import() of bundled code: use a lazy import`);
      const isEager = (imported: string): boolean => !this.lazyImports.get(id)?.includes(imported);
      this.eagerImports.set(id, importedIds.filter((imported) => bundled.has(imported)).filter(isEager));
    }
    return files.filter(({ isEntry }) => isEntry).map(({ id }) => id);
  }
}

/** Such as `commands-list-index`. Stack traces show it. */
const nameAfter = (file: string): string =>
  file.replace(/^.*[\\/](?:src|node_modules)[\\/]|\.\w+$/g, '').replace(/\W+/g, '-');
