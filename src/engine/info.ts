export const INFO_SECTIONS = [
  ...['Server', 'Clients', 'Memory', 'Persistence', 'Threads', 'Stats', 'Replication', 'CPU', 'Hotkeys'],
  ...['Modules', 'Commandstats', 'Errorstats', 'Latencystats', 'Cluster', 'Keyspace', 'Keysizes'],
] as const;
export type InfoSection = (typeof INFO_SECTIONS)[number];
/** A list stands for one line an item, all under the same name. */
export type InfoFields = Record<string, string | number | bigint | readonly string[]>;

/** Each feature adds its own figures to INFO. */
export class Info {
  private readonly sources: { readonly section: InfoSection; readonly read: () => InfoFields }[] = [];

  /** A field replaces one of the same name that was added earlier. */
  add(section: InfoSection, read: () => InfoFields): void {
    this.sources.push({ section, read });
  }

  read(section: InfoSection): InfoFields {
    return Object.assign({}, ...this.sources.filter((source) => source.section === section).map(({ read }) => read()));
  }
}
