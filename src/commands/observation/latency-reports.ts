import type { LatencyMonitor, Spike, SpikeHistory } from '../../observation/latency-monitor.ts';

const GRAPH_COLUMNS = 80;
const GRAPH_ROWS = 4;
const AGE_UNITS = [
  ['d', 86_400],
  ['h', 3600],
  ['m', 60],
] as const;

const ADVICE: Readonly<Record<string, string | undefined>> = {
  command: 'SLOWLOG GET names the slow commands. Walk large keys and databases with the SCAN family.',
  'fast-command':
    'These commands do little work, so the process was held up: by garbage collection, swapping or a busy CPU.',
  'expire-cycle': 'Many keys, or very large ones, expired at once. Spread their deadlines.',
};

function ageLabel(seconds: number): string {
  const [unit, length] = AGE_UNITS.find(([, length]) => seconds >= length) ?? ['s', 1];
  return `${Math.floor(seconds / length)}${unit}`;
}

/** One bar a spike, with its age written downwards below it. */
function drawBars(spikes: readonly Spike[], highest: number, now: number): string[] {
  const columns = spikes.map(({ second, milliseconds }) => {
    const bar = '#'.repeat(Math.ceil((milliseconds / highest) * GRAPH_ROWS));
    return `${bar.padStart(GRAPH_ROWS)} ${ageLabel(Math.max(0, now - second))}`;
  });
  const length = Math.max(...columns.map((column) => column.length));
  return Array.from({ length }, (_, row) => columns.map((column) => column[row] ?? ' ').join(''));
}

export function latencyGraph(event: string, { spikes, worstEver }: SpikeHistory, now: number): string {
  const durations = spikes.map(({ milliseconds }) => milliseconds);
  const highest = Math.max(...durations);
  const lines = [
    `${event} - high ${highest} ms, low ${Math.min(...durations)} ms (all time high ${worstEver} ms)`,
    '-'.repeat(GRAPH_COLUMNS),
  ];
  for (let start = 0; start < spikes.length; start += GRAPH_COLUMNS) {
    lines.push(...drawBars(spikes.slice(start, start + GRAPH_COLUMNS), highest, now));
  }
  return `${lines.join('\n')}\n`;
}

function diagnose(event: string, { spikes, worstEver }: SpikeHistory): string {
  const mean = Math.round(spikes.reduce((sum, { milliseconds }) => sum + milliseconds, 0) / spikes.length);
  const figures = `${event}: spikes ${spikes.length}, mean ${mean} ms, worst ever ${worstEver} ms.\n`;
  return ADVICE[event] ? `${figures}  ${ADVICE[event]}\n` : figures;
}

export function latencyDiagnosis({ events, thresholdMs }: LatencyMonitor): string {
  if (events.size > 0) return Array.from(events, ([event, history]) => diagnose(event, history)).join('\n');
  if (thresholdMs < Infinity) return `Nothing has taken ${thresholdMs} ms or longer.\n`;
  return 'Latency monitoring is off. Turn it on with CONFIG SET latency-monitor-threshold <milliseconds>.\n';
}
