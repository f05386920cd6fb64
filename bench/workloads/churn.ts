import type { RunningServer } from '../../compat/servers/programs.ts';
import { type ComparisonOptions, compareServers, comparison, type Figures } from '../support/comparison.ts';
import { flood, KEY } from '../support/flood.ts';
import { infoNumber, MEGABYTE, residentBytes } from '../support/gauges.ts';
import { numberBetween } from '../support/options.ts';

type Options = ComparisonOptions & { readonly megabytes: number; readonly seconds: number };

/** From small to large and back, twice: memory has levelled off if the second peak is no higher than the first. */
const VALUE_BYTES = [32, 200, 1500, 12_000, 100_000, 12_000, 1500, 200, 32];
const CYCLES = ['first', 'second'];
const BYTES_BETWEEN_SAMPLES = 4 * MEGABYTE;

async function measure(server: RunningServer, { megabytes, seconds }: Options): Promise<Figures> {
  const empty = residentBytes(server);
  const phaseMs = (seconds * 1000) / (CYCLES.length * VALUE_BYTES.length);
  let written = 0;

  async function peakWhileWriting(bytes: number): Promise<number> {
    const step = [['SET', KEY, 'v'.repeat(bytes)]];
    const count = Math.ceil(BYTES_BETWEEN_SAMPLES / (bytes + 100));
    let peak = 0;
    for (const stopAt = performance.now() + phaseMs; performance.now() < stopAt; ) {
      await flood(server.port, { step, count, numberOf: () => written++ });
      peak = Math.max(peak, residentBytes(server));
    }
    return peak;
  }

  const figures: Figures = { 'resident when empty (MB)': empty / MEGABYTE };
  for (const cycle of CYCLES) {
    let peak = 0;
    for (const bytes of VALUE_BYTES) peak = Math.max(peak, await peakWhileWriting(bytes));
    figures[`${cycle} cycle: resident peak (MB)`] = peak / MEGABYTE;
    figures[`${cycle} cycle: growth ÷ limit`] = (peak - empty) / (megabytes * MEGABYTE);
  }
  return { ...figures, 'keys evicted': await infoNumber(server.port, 'stats', 'evicted_keys') };
}

export const workload = comparison('churn', 'Resident memory under maxmemory while the size of new values shifts.')
  .option('--megabytes <n>', 'the limit', numberBetween(8, 16_384), 256)
  .option('--seconds <n>', 'how long each server is written to', numberBetween(1, 3600), 600)
  .action((options: Options) => {
    const flags = ['--maxmemory', `${options.megabytes}mb`, '--maxmemory-policy', 'allkeys-lru'];
    return compareServers(options, (server) => measure(server, options), flags);
  });
