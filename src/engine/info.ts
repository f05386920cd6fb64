export const INFO_SECTIONS = [
  ...['Server', 'Clients', 'Memory', 'Persistence', 'Threads', 'Stats', 'Replication', 'CPU', 'Hotkeys'],
  ...['Modules', 'Commandstats', 'Errorstats', 'Latencystats', 'Cluster', 'Keyspace', 'Keysizes', 'Search'],
] as const;
export type InfoSection = (typeof INFO_SECTIONS)[number];
/** A list stands for one line an item, all under the same name. */
export type InfoFields = Record<string, string | number | bigint | readonly string[]>;

/** The figures of search until its module is loaded. */
export const UNUSED_SEARCH = {
  search_number_of_indexes: 0,
  search_number_of_active_indexes: 0,
  search_number_of_active_indexes_indexing: 0,
  search_used_memory_indexes: 0,
  search_used_memory_vector_index: 0,
  search_total_indexing_time: 0,
  search_global_total: 0,
  search_errors_indexing_failures: 0,
};
export type SearchFigures = typeof UNUSED_SEARCH;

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
