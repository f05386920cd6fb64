import { useContext } from 'preact/hooks';
import { formatCount, formatDuration, formatShort, formatSize } from '../format.ts';
import { OnShow } from '../hooks.ts';
import { Facts, Failure } from '../ui/parts.tsx';
import { Plot } from '../ui/plot.tsx';
import { hitRatesOf, ratesOf, type Sample, type ServerInfo } from './server-info.ts';
import { Clients, SlowLog } from './tables.tsx';

const LEAST_SPAN_MS = 30_000;
/** So that the ticks are round in KiB and MiB. */
const POWERS_OF_TWO = Array.from({ length: 48 }, (_, power) => 2 ** power);

const formatRate = (rate: number): string => formatShort(rate < 10 ? Number(rate.toFixed(1)) : Math.round(rate));

function Plots({ samples }: { samples: readonly Sample[] }) {
  const shared = {
    times: samples.map(({ time }) => time),
    leastSpanMs: LEAST_SPAN_MS,
    leastTop: 4,
    format: formatRate,
  };
  const rate = (label: string, color: string, counter: string) => ({ label, color, values: ratesOf(samples, counter) });
  return (
    <div class="plots">
      <Plot {...shared} title="Commands a second" lines={[rate('', 'teal', 'total_commands_processed')]} />
      <Plot
        {...shared}
        title="Memory"
        lines={[{ label: '', color: 'violet', values: samples.map(({ fields }) => Number(fields.used_memory)) }]}
        format={formatSize}
        steps={POWERS_OF_TWO}
      />
      <Plot
        {...shared}
        title="Hit rate"
        lines={[{ label: '', color: 'blue', values: hitRatesOf(samples) }]}
        format={(percent) => `${Math.round(percent)}%`}
        leastTop={100}
      />
      <Plot
        {...shared}
        title="Keys removed a second"
        lines={[rate('expired', 'amber', 'expired_keys'), rate('evicted', 'pink', 'evicted_keys')]}
      />
    </div>
  );
}

function Summary({ server: { samples, keyCounts } }: { server: ServerInfo }) {
  const { fields } = samples[samples.length - 1];
  const limit = Number(fields.maxmemory);
  return (
    <Facts
      facts={[
        ['Keys', formatCount([...keyCounts.values()].reduce((sum, count) => sum + count, 0))],
        ['Commands', formatCount(Number(fields.total_commands_processed))],
        ['Memory limit', limit > 0 ? `${formatSize(limit)}, ${fields.maxmemory_policy}` : 'None'],
        ['Process memory', formatSize(Number(fields.used_memory_rss))],
        ['Uptime', formatDuration(Math.max(1, Number(fields.uptime_in_seconds)) * 1000)],
      ]}
    />
  );
}

export function ChartsView({ server }: { server: ServerInfo }) {
  if (!useContext(OnShow)) return null;
  return (
    <div class="sheet">
      <Failure error={server.error} />
      {server.samples.length > 0 && <Summary server={server} />}
      {server.samples.length > 0 && <Plots samples={server.samples} />}
      <Clients />
      <SlowLog />
    </div>
  );
}
