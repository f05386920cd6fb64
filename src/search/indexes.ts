import { ReplyError } from '../base/errors.ts';
import { Hook } from '../base/hook.ts';
import { Slice } from '../bytes/slice.ts';
import type { Engine } from '../engine/engine.ts';
import type { SearchFigures } from '../engine/info.ts';
import { Args } from '../resp/args.ts';
import { Cursors } from './aggregation/cursors.ts';
import type { ContentReader } from './documents.ts';
import { Indexer } from './indexer.ts';
import { MAX_INDEXES } from './limits.ts';
import type { IndexDefinition } from './schema.ts';
import { SearchIndex } from './search-index.ts';
import { Languages } from './text/languages.ts';

export type ContentReaders = Readonly<Record<IndexDefinition['keyType'], ContentReader>>;

/** The service that holds what search keeps outside the keyspace. A flush of database 0 drops all of it. */
export class Indexes {
  readonly byName = new Map<string, SearchIndex>();
  readonly aliases = new Map<string, SearchIndex>();
  /** The word lists of FT.DICTADD. */
  readonly dictionaries = new Map<string, Set<string>>();
  readonly dropped = new Hook<[index: SearchIndex]>();
  readonly languages = new Languages();
  readonly indexer: Indexer;
  readonly cursors: Cursors;
  private readers: ContentReaders | undefined = undefined;

  constructor(private readonly engine: Engine) {
    this.cursors = new Cursors(engine);
    this.indexer = new Indexer(engine);
  }

  install(readers: ContentReaders): void {
    const { keyspace, hooks } = this.engine;
    this.readers = readers;
    // Flushing another database may replace the store's count of memory too.
    keyspace.events.flushed.add((db) => (db ? this.indexer.countMemory() : this.dropAll()));
    hooks.dataLoaded.add(() => this.indexer.rebuild(true));
    hooks.tick.add(() => this.dropIdle());
  }

  /** For INFO. */
  figures(): SearchFigures {
    const all = [...this.byName.values()];
    const sum = (figureOf: (index: SearchIndex) => number) => all.reduce((total, each) => total + figureOf(each), 0);
    return {
      search_number_of_indexes: all.length,
      search_number_of_active_indexes: this.indexer.scans.size,
      search_number_of_active_indexes_indexing: this.indexer.scans.size,
      search_used_memory_indexes: sum(({ table }) => table.bytes),
      search_used_memory_vector_index: sum(({ table }) => table.sizes.vectors),
      search_total_indexing_time: sum(({ indexingMs }) => indexingMs),
      search_global_total: sum((index) => this.cursors.of(index).size),
      search_errors_indexing_failures: sum(({ failures }) => failures.count),
    };
  }

  find(nameOrAlias: string): SearchIndex | undefined {
    return this.byName.get(nameOrAlias) ?? this.aliases.get(nameOrAlias);
  }

  aliasesOf(index: SearchIndex): string[] {
    return [...this.aliases.keys()].filter((alias) => this.aliases.get(alias) === index);
  }

  readerOf({ keyType }: IndexDefinition): ContentReader {
    if (!this.readers) throw new Error('search is not installed');
    return this.readers[keyType];
  }

  /** An index that is not in use until it is added. */
  build(definition: IndexDefinition): SearchIndex {
    const { keyspace, heap, config } = this.engine;
    const reader = this.readerOf(definition);
    return new SearchIndex(definition, { db: keyspace.databases[0], reader, languages: this.languages, heap, config });
  }

  ensureRoom(): void {
    if (this.byName.size >= MAX_INDEXES) throw new ReplyError(`Maximum number of indexes (${MAX_INDEXES}) reached`);
  }

  add(index: SearchIndex): void {
    this.byName.set(index.definition.name, index);
    this.indexer.follow([...this.byName.values()]);
  }

  /** Deletes the keys of the index's documents, and logs that. */
  deleteDocuments(index: SearchIndex): void {
    const { keyspace, log } = this.engine;
    this.indexer.finishScan(index);
    this.indexer.prepare(index);
    for (const key of [...index.table.byKey.keys()]) {
      if (keyspace.databases[0].keys.delete(Slice.from(key))) log.append(0, Args.from(['DEL', key]));
    }
  }

  drop(index: SearchIndex): void {
    for (const alias of this.aliasesOf(index)) this.aliases.delete(alias);
    this.byName.delete(index.definition.name);
    this.indexer.follow([...this.byName.values()]);
    this.dropped.run(index);
  }

  private dropAll(): void {
    const all = [...this.byName.values()];
    for (const map of [this.byName, this.aliases, this.dictionaries]) map.clear();
    this.indexer.follow([]);
    for (const index of all) this.dropped.run(index);
  }

  /** A TEMPORARY index goes with its documents. A replica waits for its primary to say so. */
  private dropIdle(): void {
    const { executor, keyspace, log, expiryMode } = this.engine;
    if (expiryMode !== 'remove') return;
    for (const index of this.byName.values()) {
      const { name, idleSeconds = Infinity } = index.definition;
      if (keyspace.state.now < index.lastUsedAt + idleSeconds * 1000) continue;
      executor.beginUnit(undefined);
      try {
        this.deleteDocuments(index);
        this.drop(index);
        keyspace.state.changes++;
        log.append(0, Args.from(['_FT._DROPINDEXIFX', name, '_FORCEKEEPDOCS']));
      } finally {
        executor.endUnit();
      }
    }
  }
}
