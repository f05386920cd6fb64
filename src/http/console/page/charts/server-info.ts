import { useRef } from 'preact/hooks';
import type { Api } from '../api.ts';
import { show } from '../bytes.ts';
import { useQuery } from '../hooks.ts';

const POLL_MS = 1000;
const MOST_SAMPLES = 300;
const SECTIONS = ['server', 'clients', 'memory', 'stats', 'keyspace'];

type Fields = Partial<Record<string, string>>;

/** One reading of INFO. Its time is the browser's, because the server's clock may be frozen or moved. */
export interface Sample {
  readonly time: number;
  readonly fields: Fields;
}

export interface ServerInfo {
  /** Oldest first. */
  readonly samples: readonly Sample[];
  readonly release: string | undefined;
  /** For each database that has keys. */
  readonly keyCounts: Map<number, number>;
  readonly error: string | undefined;
}

async function takeSample(api: Api): Promise<Sample> {
  const text = String(await api.read('INFO', ...SECTIONS));
  const fields = Object.fromEntries([...text.matchAll(/^(\w+):(.*)$/gm)].map(([, name, value]) => [name, value]));
  return { time: Math.round(performance.timeOrigin + performance.now()), fields };
}

function releaseOf({ valkey_version, redis_version = '' }: Fields): string {
  return show(valkey_version ? `as Valkey ${valkey_version}` : `as Redis ${redis_version}`);
}

function keyCountsOf(fields: Fields): Map<number, number> {
  const databases = Object.entries(fields).filter(([name]) => /^db\d+$/.test(name));
  return new Map(databases.map(([name, value = '']) => [Number(name.slice(2)), Number(/\d+/.exec(value))]));
}

/** It samples from the moment that the page opens, so that the charts have a past when they are first looked at. */
export function useServerInfo(): ServerInfo {
  const history = useRef<readonly Sample[]>([]);
  async function load(api: Api): Promise<readonly Sample[]> {
    const sample = await takeSample(api);
    history.current = [...history.current, sample].slice(-MOST_SAMPLES);
    return history.current;
  }
  const { data: samples = [], error } = useQuery(load, [], POLL_MS);
  const latest = samples.at(-1)?.fields;
  return { samples, error, release: latest && releaseOf(latest), keyCounts: keyCountsOf(latest ?? {}) };
}

/** How much a counter grew up to each sample. It is null for the first, and after a restart or a reset of the counters. */
function growthOf(samples: readonly Sample[], counter: string): (number | null)[] {
  return samples.map(({ fields }, i) => {
    const before = samples[i - 1]?.fields;
    const growth = Number(fields[counter]) - Number(before?.[counter]);
    return growth >= 0 && fields.run_id === before.run_id ? growth : null;
  });
}

export function ratesOf(samples: readonly Sample[], counter: string): (number | null)[] {
  return growthOf(samples, counter).map(
    (growth, i) => growth && (growth * 1000) / (samples[i].time - samples[i - 1].time),
  );
}

/** In percent. It is null while nothing is looked up. */
export function hitRatesOf(samples: readonly Sample[]): (number | null)[] {
  const misses = growthOf(samples, 'keyspace_misses');
  return growthOf(samples, 'keyspace_hits').map((hits, i) => {
    const lookups = hits === null || misses[i] === null ? 0 : hits + misses[i];
    return lookups === 0 ? null : (100 * Number(hits)) / lookups;
  });
}
