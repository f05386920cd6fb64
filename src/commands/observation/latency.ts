import { ReplyError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import type { Command } from '../../engine/command.ts';
import { command } from '../../engine/definition.ts';
import { LatencyMonitor } from '../../observation/latency-monitor.ts';
import { container } from '../shared/container.ts';
import { asMap, replyWith, type Structure } from '../shared/structured-reply.ts';
import { latencyDiagnosis, latencyGraph } from './latency-reports.ts';

const REPORT = {
  since: '2.8.13',
  flags: ['admin', 'noscript', 'loading', 'stale'],
  tips: ['nondeterministic_output', 'request_policy:all_nodes', 'response_policy:special'],
} as const;

const latest = command({
  ...REPORT,
  name: 'LATENCY LATEST',
  summary: 'Returns the latest and the worst spike of each event.',
  run({ engine, reply }) {
    const { events } = engine.service(LatencyMonitor);
    const rows = Array.from(events, ([event, { latest, worstEver }]) => [
      event,
      latest.second,
      latest.milliseconds,
      worstEver,
    ]);
    replyWith(reply, rows);
  },
});

const history = command({
  ...REPORT,
  name: 'LATENCY HISTORY',
  summary: "Returns the times and durations of an event's spikes.",
  syntax: 'event',
  run({ args, engine, reply }) {
    const spikes = engine.service(LatencyMonitor).events.get(args.text())?.spikes ?? [];
    const rows = spikes.map(({ second, milliseconds }) => [second, milliseconds]);
    replyWith(reply, rows);
  },
});

const graph = command({
  ...REPORT,
  name: 'LATENCY GRAPH',
  summary: "Draws an event's spikes.",
  syntax: 'event',
  run({ args, engine, reply }) {
    const { events, currentSecond } = engine.service(LatencyMonitor);
    const event = args.text();
    const spikes = events.get(event);
    if (!spikes) throw new ReplyError(`ERR No samples available for event '${event}'`);
    reply.verbatim(latencyGraph(event, spikes, currentSecond));
  },
});

const doctor = command({
  ...REPORT,
  name: 'LATENCY DOCTOR',
  summary: 'Sums up the spikes in words, with advice.',
  run: ({ engine, reply }) => reply.verbatim(latencyDiagnosis(engine.service(LatencyMonitor))),
});

const reset = command({
  ...REPORT,
  name: 'LATENCY RESET',
  summary: 'Forgets the spikes of some events, or of all, and counts those events.',
  syntax: '[event...]',
  tips: ['request_policy:all_nodes', 'response_policy:agg_sum'],
  run({ args, engine, reply }) {
    const { events } = engine.service(LatencyMonitor);
    const names = args.done ? [...events.keys()] : args.rest().map(String);
    reply.integer(names.filter((name) => events.delete(name)).length);
  },
});

/** A container stands for its subcommands too. */
function readCommands({ args, engine: { commands } }: Call): Command[] {
  if (args.done) return commands.all();
  const named = new Set(args.rest().flatMap((name) => commands.get(name.toString()) ?? []));
  return [...named].flatMap((each) => [each, ...(each.subcommands?.values() ?? [])]);
}

const histogramOf = ({ name, stats }: Command): [string, Structure] => [
  name,
  { calls: stats.calls, histogram_usec: asMap([...stats.durations.cumulative()]) },
];

const histogram = command({
  ...REPORT,
  name: 'LATENCY HISTOGRAM',
  summary: 'Counts the calls of commands that took up to 1, 2, 4, 8 or more microseconds.',
  since: '7.0.0',
  syntax: '[command...]',
  run(call) {
    const tracked = call.engine.config.values['latency-tracking'] ? readCommands(call) : [];
    replyWith(call.reply, asMap(tracked.filter(({ stats }) => stats.calls > 0).map(histogramOf)));
  },
});

export const latencyCommands = [
  ...container(
    { name: 'LATENCY', summary: 'Shows what has kept the server busy for long.', since: '2.8.13' },
    '2.8.13',
  ),
  ...[latest, history, graph, doctor, reset, histogram],
];
