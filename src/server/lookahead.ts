import type { Engine } from '../engine/engine.ts';
import type { Args } from '../resp/args.ts';
import { RequestParser } from '../resp/request-parser.ts';
import { Slice } from '../resp/slice.ts';
import type { Database } from '../store/database.ts';
import { Prefetcher } from '../store/prefetcher.ts';

const MAX_REQUESTS = 64;
/** Bounds the work that is done twice. */
const MAX_BYTES = 16 * 1024;

/** Reads ahead in a pipeline, and has the store fetch the keys of those requests together. A service of the engine. */
export class Lookahead {
  private readonly parser = new RequestParser();
  private readonly window = new Slice();
  private readonly prefetcher: Prefetcher;

  constructor(private readonly engine: Engine) {
    this.prefetcher = new Prefetcher(engine.keyspace);
  }

  /** `current` is about to run, and `rest` follows it. Returns how many requests of `rest` were covered. */
  prefetch(db: Database, current: Args, rest: Slice): number {
    const { prefetcher, window, parser } = this;
    if ((rest.length === 0 && current.count <= 2) || !prefetcher.helps(db)) return 0;
    window.point(rest.bytes, rest.view, rest.start, Math.min(rest.end, rest.start + MAX_BYTES));
    this.addKeys(db, current);
    let requests = 0;
    try {
      parser.restart();
      for (; requests < MAX_REQUESTS && !prefetcher.full && parser.parse(window); requests++)
        this.addKeys(db, parser.args);
    } catch {
      // The session meets the same bad request in its turn, and answers it.
    }
    prefetcher.run(db);
    if (rest.bytes.length > MAX_BYTES * 8) this.forget();
    return requests;
  }

  private addKeys(db: Database, args: Args): void {
    const spec = args.count > 1 ? this.engine.commands.find(args)?.keySpecs[0] : undefined;
    if (spec?.begin.type !== 'index' || spec.find.type !== 'range') return;
    const { lastKey, keyStep } = spec.find;
    const last = Math.min(args.count - 1, lastKey < 0 ? args.count + lastKey : spec.begin.index + lastKey);
    for (let at = spec.begin.index; at <= last && !this.prefetcher.full; at += keyStep)
      this.prefetcher.add(db, args.at(at));
  }

  /** A large input buffer must not stay alive for the sake of these slices. */
  private forget(): void {
    const { bytes, view } = new Slice();
    this.window.point(bytes, view, 0, 0);
    this.parser.release();
  }
}
