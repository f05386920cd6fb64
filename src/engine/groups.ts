// Every command belongs to a group, which COMMAND DOCS names and which gives it an ACL category. The groups that all
// releases have stand here. A later type brings its own, as its family's `newGroup`.

/** In the order in which Redis lists them. */
const CORE_CATEGORIES = [
  ...['keyspace', 'read', 'write', 'set', 'sortedset', 'list', 'hash', 'string', 'bitmap', 'hyperloglog', 'geo'],
  ...['stream', 'pubsub', 'admin', 'fast', 'slow', 'blocking', 'dangerous', 'connection', 'transaction', 'scripting'],
] as const;
export type CoreCategory = (typeof CORE_CATEGORIES)[number];

/** Each exists only on a server that has a command in it. */
const MODULE_CATEGORIES = ['bloom', 'cuckoo', 'cms', 'topk', 'tdigest', 'search', 'timeseries', 'json'] as const;
export type ModuleCategory = (typeof MODULE_CATEGORIES)[number];

/** A group's name, as COMMAND DOCS gives it. */
export type CommandGroup = string;

export interface GroupFacts {
  /** Its heading in the command reference. */
  readonly title: string;
  /** The ACL category that its commands have by default. */
  readonly category?: string;
  /** Where Redis lists a new category. Without it, the category goes last. */
  readonly categoryAfter?: CoreCategory;
}

const CORE_GROUPS: Readonly<Record<CommandGroup, GroupFacts>> = {
  generic: { title: 'Keys', category: 'keyspace' },
  string: { title: 'Strings', category: 'string' },
  bitmap: { title: 'Bitmaps', category: 'bitmap' },
  list: { title: 'Lists', category: 'list' },
  set: { title: 'Sets', category: 'set' },
  'sorted-set': { title: 'Sorted sets', category: 'sortedset' },
  hash: { title: 'Hashes', category: 'hash' },
  stream: { title: 'Streams', category: 'stream' },
  geo: { title: 'Geo', category: 'geo' },
  hyperloglog: { title: 'HyperLogLog', category: 'hyperloglog' },
  pubsub: { title: 'Pub/sub' },
  transactions: { title: 'Transactions', category: 'transaction' },
  scripting: { title: 'Scripts and functions', category: 'scripting' },
  connection: { title: 'Connections', category: 'connection' },
  server: { title: 'Server' },
  cluster: { title: 'Cluster' },
};

/** The groups and ACL categories of one server. */
export class CommandGroups {
  readonly byName = new Map(Object.entries(CORE_GROUPS));
  /** Those that the emulated release has, in Redis's order. */
  readonly categories: string[] = [...CORE_CATEGORIES];

  /** A group with no command under the emulated release adds no category. */
  add(name: CommandGroup, facts: GroupFacts, isOffered: boolean): void {
    const { categories } = this;
    const { category, categoryAfter } = facts;
    this.byName.set(name, facts);
    if (!isOffered || category === undefined || categories.includes(category)) return;
    categories.splice(categoryAfter ? categories.indexOf(categoryAfter) + 1 : categories.length, 0, category);
  }

  /** The modules' categories go last, in an order that does not depend on which module was loaded first. */
  addModuleCategories(used: readonly string[]): void {
    const { categories } = this;
    for (const category of MODULE_CATEGORIES) {
      const index = categories.indexOf(category);
      if (index >= 0) categories.splice(index, 1);
      if (index >= 0 || used.includes(category)) categories.push(category);
    }
  }

  factsOf(name: CommandGroup): GroupFacts {
    const facts = this.byName.get(name);
    if (!facts) throw new Error(`no family declares the command group ${name}`);
    return facts;
  }
}
