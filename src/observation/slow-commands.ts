import type { Engine } from '../engine/engine.ts';
import { LatencyMonitor } from './latency-monitor.ts';
import { SlowLog } from './slow-log.ts';

/** Feeds SLOWLOG and LATENCY. The executor reports only a command that is slow enough for one of them. */
export function watchSlowCommands(engine: Engine): void {
  const { config, executor, hooks } = engine;
  const slowLog = engine.service(SlowLog);
  const latency = engine.service(LatencyMonitor);
  const applyThresholds = (): void => {
    executor.slowMicroseconds = Math.min(slowLog.threshold, latency.thresholdMs * 1000);
  };
  applyThresholds();
  config.onChange(['slowlog-log-slower-than', 'latency-monitor-threshold'], applyThresholds);
  hooks.latency.add((event, milliseconds) => latency.record(event, milliseconds));
  hooks.slowCommand.add((call, microseconds) => {
    // A blocked command is judged by the run that answers it.
    if (call.client.wait?.kind === 'blocked') return;
    slowLog.record(call, microseconds);
    latency.record(call.command.has('fast') ? 'fast-command' : 'command', microseconds / 1000);
  });
}
