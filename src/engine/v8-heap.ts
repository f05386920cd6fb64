const MIB = 2 ** 20;
/** The young generation is three semi-spaces. Unless a flag says otherwise, it is no larger than this in any Node. */
const LARGEST_YOUNG_GENERATION = 192 * MIB;
/** On a machine with little memory V8 makes the young generation smaller, and it stays below this share of the heap. */
const LARGEST_YOUNG_SHARE = 0.2;
/** Only two objects of 86 KB fit on a page, so young objects may need this many times their size once they are old. */
const LOOSEST_PACKING = 1.5;
/** Gaps in pages up to this share of the limit are ordinary: deletes leave them, and new small objects fill them. */
const ORDINARY_GAPS = 0.17;

/** The JavaScript heap of the current thread, as the heap guard needs it. */
export interface Heap {
  /** V8 aborts the process when this many bytes are alive. */
  readonly limit: number;
  /** The bytes in use, garbage included. V8's limit is on whole pages, so unusually large gaps in them count too. */
  used(): number;
  /** Collects all garbage before it returns. */
  collect(): void;
}

export interface HeapSettings {
  /** V8's `heap_size_limit`, which includes the young generation. */
  readonly totalBytes: number;
  /** NODE_OPTIONS, and then Node's own arguments. */
  readonly flags: string;
  /** Only a worker thread is told this. */
  readonly youngMegabytes?: number | undefined;
}

/** The last value of a flag that is given in megabytes, or NaN. */
function flagBytes(flags: string, name: string): number {
  const values = [...flags.replaceAll('_', '-').matchAll(new RegExp(`-${name}=(\\d+)`, 'g'))];
  return Number(values.at(-1)?.[1]) * MIB;
}

/** What stays alive must fit into the old generation, but V8 tells only the sum of both generations. */
export function oldGenerationLimit({ totalBytes, flags, youngMegabytes }: HeapSettings): number {
  const young = 3 * flagBytes(flags, 'max-semi-space-size') || (youngMegabytes ?? 0) * MIB;
  if (young > 0 && young < totalBytes) return totalBytes - young;
  // A program may have changed NODE_OPTIONS for its children, so the flag counts only if it agrees with the total.
  const old = flagBytes(flags, 'max-old-space-size');
  if (old < totalBytes && totalBytes - old <= LARGEST_YOUNG_GENERATION) return old;
  return totalBytes - Math.min(LARGEST_YOUNG_GENERATION, totalBytes * LARGEST_YOUNG_SHARE);
}

/** V8 runs one full collection before it reports a sampling profile. With so long an interval, nothing is sampled. */
function collectThroughInspector(): void {
  const session = new (process.getBuiltinModule('node:inspector').Session)();
  session.connect();
  try {
    session.post('HeapProfiler.startSampling', { samplingInterval: 2 ** 30 });
    session.post('HeapProfiler.stopSampling');
  } finally {
    session.disconnect();
  }
}

/** V8 collects several times before it gives up on a buffer, and no system grants one of four petabytes. */
function collectThroughFailedAllocation(): void {
  try {
    new ArrayBuffer(2 ** 52);
  } catch {
    // The failure is what was wanted.
  }
}

/** The real heap. It needs no flag of Node or V8, and loads no module until it is first asked. */
export class V8Heap implements Heap {
  private knownLimit = 0;

  get limit(): number {
    this.knownLimit ||= oldGenerationLimit({
      totalBytes: process.getBuiltinModule('node:v8').getHeapStatistics().heap_size_limit,
      flags: this.flags,
      youngMegabytes: process.getBuiltinModule('node:worker_threads').resourceLimits.maxYoungGenerationSizeMb,
    });
    return this.knownLimit;
  }

  used(): number {
    let objects = 0;
    let pages = 0;
    for (const space of process.getBuiltinModule('node:v8').getHeapSpaceStatistics()) {
      objects += space.space_used_size;
      pages += space.space_name === 'new_space' ? space.space_used_size * LOOSEST_PACKING : space.space_size;
    }
    return Math.max(objects, pages - this.limit * ORDINARY_GAPS);
  }

  collect(): void {
    // Our profile would end the one that the user asked for.
    if (this.flags.includes('--heap-prof')) return collectThroughFailedAllocation();
    try {
      collectThroughInspector();
    } catch {
      // Node was built without the inspector, or its permission model forbids it.
      collectThroughFailedAllocation();
    }
  }

  private get flags(): string {
    return [process.env.NODE_OPTIONS, ...process.execArgv].join(' ');
  }
}
