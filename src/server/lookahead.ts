import { NO_MEMORY } from '../bytes/buffer-pool.ts';
import { Slice } from '../bytes/slice.ts';
import type { Engine } from '../engine/engine.ts';
import { Args } from '../resp/args.ts';
import { RequestParser } from '../resp/request-parser.ts';
import type { Database } from '../store/database.ts';
import { Prefetcher } from '../store/prefetcher.ts';

const MAX_REQUESTS = 64;
/** A shorter pipeline says little about the client's next. */
const LEAST_TELLING_REQUESTS = 4;
/** Bounds the work that is wasted if the client stops at its next request. */
const MAX_BYTES = 16 * 1024;
/** An input buffer larger than this must not stay alive for the sake of these slices. */
const MAX_RETAINED_BYTES = 128 * 1024;

/**
 * Parses ahead in a pipeline, and has the store fetch the keys of those requests together. A service of the engine: it
 * works for one connection at a time, from `fill` to `clear`.
 */
export class Lookahead {
  private readonly parser = new RequestParser();
  private readonly window = new Slice();
  private readonly prefetcher: Prefetcher;
  private requests: Args[] = [];
  /** Where each request ends in the input. */
  private readonly ends = new Int32Array(MAX_REQUESTS);
  private count = 0;
  private taken = 0;

  constructor(private readonly engine: Engine) {
    this.prefetcher = new Prefetcher(engine.keyspace);
  }

  /** Consumes the input's next request, if it was parsed ahead. */
  take(input: Slice): Args | undefined {
    if (this.taken === this.count) return undefined;
    input.start = this.ends[this.taken];
    return this.requests[this.taken++];
  }

  /** `current` is about to run, and `rest` follows it. False if it went through a pipeline and had nothing to fetch. */
  fill(db: Database, current: Args, rest: Slice): boolean {
    const { prefetcher } = this;
    if ((rest.length === 0 && current.count <= 2) || !prefetcher.helps) return true;
    this.count = 0;
    this.taken = 0;
    this.window.point(rest.bytes, rest.view, rest.start, Math.min(rest.end, rest.start + MAX_BYTES));
    this.parser.restart();
    this.addLookups(db, current);
    while (this.count < MAX_REQUESTS && !prefetcher.hasEnough && this.parseNext()) {
      this.addLookups(db, this.requests[this.count]);
      this.ends[this.count++] = this.window.start;
    }
    return prefetcher.run(db) || this.count < LEAST_TELLING_REQUESTS;
  }

  clear(): void {
    this.taken = this.count;
    if (this.window.bytes.length <= MAX_RETAINED_BYTES) return;
    this.window.point(NO_MEMORY.bytes, NO_MEMORY.view, 0, 0);
    this.requests = [];
    this.parser.args = new Args();
  }

  private parseNext(): boolean {
    const { parser, requests } = this;
    if (this.count === requests.length) requests.push(new Args());
    parser.args = requests[this.count];
    try {
      return parser.parse(this.window);
    } catch {
      // The session meets the same bad request in its turn, and answers it.
      return false;
    }
  }

  private addLookups(db: Database, args: Args): void {
    const { prefetcher } = this;
    const { count, words } = args;
    const plan = count > 1 ? this.engine.commands.find(args)?.prefetchPlan : undefined;
    if (!plan || plan.firstKey === 0 || plan.firstKey >= count) return;
    const last = Math.min(plan.lastKeyOf(args), count - 1);
    for (let at = plan.firstKey; at <= last && !prefetcher.full; at += plan.keyStep) prefetcher.addKey(db, words[at]);
    if (plan.member > 0 && plan.member < count) prefetcher.addMember(words[plan.member]);
  }
}
