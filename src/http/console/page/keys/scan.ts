// Finds keys without holding the server up. Each request is one SCAN of a bounded number of keys, and the next is sent
// only when that one has been answered, so other clients are served in between. The scan rests once it has found a
// batch, and goes on when the user asks for more.
import { useContext, useEffect, useMemo, useState } from 'preact/hooks';
import type { Api } from '../api.ts';
import { type Bytes, fromText } from '../bytes.ts';
import { messageOf, OnShow, useApi } from '../hooks.ts';
import { listOf, stringsOf } from '../reply.ts';

/** The first step is short, so that keys show soon. Later ones save round trips, and take the server about 5 ms. */
const KEYS_AT_FIRST = 2000;
const KEYS_A_STEP = 5000;
const KEYS_A_BATCH = 10_000;
/** The page holds no more names than this. A filter reaches the rest. */
export const MOST_KEYS = 200_000;
const REPORT_EVERY_MS = 200;
const TYPING_PAUSE_MS = 150;
/** A database that the first step covers is scanned again this often. */
const RESCAN_MS = 2000;

export interface Found {
  readonly keys: readonly Bytes[];
  /** How many keys the database has. */
  readonly total: number;
  /** About which share of them has been looked at. */
  readonly progress: number;
  readonly state: 'scanning' | 'resting' | 'complete';
}

/** Plain text is looked for anywhere in a name. With a `*` or a `?` it is a pattern of SCAN. */
const patternFor = (filter: string): Bytes =>
  fromText(/[*?]/.test(filter) ? filter : `*${filter.replace(/[[\]\\]/g, '\\$&')}*`.replace('**', '*'));

class Scan {
  private readonly keys = new Set<Bytes>();
  private cursor = '0';
  private lookedAt = 0;
  private total = 0;
  wanted = KEYS_A_BATCH;

  constructor(
    private readonly api: Api,
    private readonly options: readonly Bytes[],
  ) {}

  get state(): Found['state'] {
    if (this.lookedAt > 0 && this.cursor === '0') return 'complete';
    return this.keys.size >= this.wanted ? 'resting' : 'scanning';
  }

  get isSmall(): boolean {
    return this.total <= KEYS_AT_FIRST;
  }

  get found(): Found {
    const { keys, total, state } = this;
    return { keys: [...keys], total, state, progress: Math.min(this.lookedAt / total, 0.99) };
  }

  async step(): Promise<void> {
    const count = this.lookedAt === 0 ? KEYS_AT_FIRST : KEYS_A_STEP;
    const [total, reply] = await this.api.reads([['DBSIZE'], ['SCAN', this.cursor, 'COUNT', count, ...this.options]]);
    const [cursor, keys] = listOf(reply);
    for (const key of stringsOf(keys)) this.keys.add(key);
    this.cursor = String(cursor);
    this.total = Number(total);
    this.lookedAt += count;
  }

  forget(key: Bytes): void {
    if (this.keys.delete(key)) this.total--;
  }
}

export interface Scanning {
  readonly found: Found | undefined;
  readonly error: string | undefined;
  findMore(): void;
  restart(): void;
  forget(key: Bytes): void;
}

export function useScan(filter: string, type: string): Scanning {
  const api = useApi();
  const onShow = useContext(OnShow);
  const [restarts, setRestarts] = useState(0);
  const [batches, setBatches] = useState(0);
  const [found, setFound] = useState<Found>();
  const [error, setError] = useState<string>();
  const restart = (): void => setRestarts((count) => count + 1);
  const scan = useMemo(
    () => new Scan(api, ['MATCH', patternFor(filter), ...(type ? ['TYPE', type] : [])]),
    [api, filter, type, restarts],
  );

  useEffect(() => {
    if (!onShow) return;
    // What was found before the user left for another view is stale by now.
    if (scan.state === 'complete' && scan.isSmall) return restart();
    let current = true;
    let timer = setTimeout(() => run().catch(fail), filter ? TYPING_PAUSE_MS : 0);

    async function run(): Promise<void> {
      for (let reportAt = 0; current && scan.state === 'scanning'; ) {
        await scan.step();
        if (!current || scan.isSmall || performance.now() < reportAt) continue;
        setFound(scan.found);
        reportAt = performance.now() + REPORT_EVERY_MS;
      }
      if (!current) return;
      setFound(scan.found);
      setError(undefined);
      if (scan.isSmall) timer = setTimeout(restart, RESCAN_MS);
    }

    function fail(thrown: unknown): void {
      if (!current) return;
      setError(messageOf(thrown));
      timer = setTimeout(restart, RESCAN_MS);
    }

    return () => {
      current = false;
      clearTimeout(timer);
    };
  }, [scan, onShow, batches]);

  return {
    found,
    error,
    restart,
    findMore() {
      scan.wanted = Math.min(scan.wanted + KEYS_A_BATCH, MOST_KEYS);
      setBatches(batches + 1);
    },
    forget(key) {
      scan.forget(key);
      setFound(found && { ...found, keys: found.keys.filter((each) => each !== key) });
    },
  };
}
