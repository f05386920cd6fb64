import { ReplyError } from '../../base/errors.ts';
import { Membership } from '../../cluster/membership.ts';
import { SLOT_COUNT } from '../../cluster/slots.ts';
import { command } from '../../engine/definition.ts';
import type { Engine } from '../../engine/engine.ts';
import type { HeaviestKeys } from '../../observation/heaviest-keys.ts';
import { type HotKeySession, HotKeys } from '../../observation/hot-keys.ts';
import { container } from '../shared/container.ts';
import { replyWith, type Structure } from '../shared/structured-reply.ts';
import { readHotKeySettings } from './hotkeys-options.ts';

const SHARED = { since: '8.6.0', flags: ['admin', 'noscript'], tips: ['request_policy:special'] } as const;

/** Ascending slots as `[first, last]` for a run, and `[slot]` for one that stands alone. */
function rangesOf(slots: readonly number[]): number[][] {
  const ranges: number[][] = [];
  for (const slot of slots) {
    const open = ranges.at(-1);
    if (open?.at(-1) === slot - 1) open[1] = slot;
    else ranges.push([slot]);
  }
  return ranges;
}

function selectedSlots(engine: Engine, { settings }: HotKeySession): number[][] {
  const { node } = engine.service(Membership);
  return node ? rangesOf(settings.slots?.numbers ?? node.servedSlots) : [[0, SLOT_COUNT - 1]];
}

function reportOf(engine: Engine, session: HotKeySession): Structure {
  const { cpu, net, count, sampleRatio, slots } = session.settings;
  const { all, selected, sampled } = session.totals;
  const ranking = (keys: HeaviestKeys): Structure => keys.top(count).flatMap(([key, sum]) => [key, Math.ceil(sum)]);
  const figure = (shown: unknown, value: number): number | undefined => (shown ? Math.ceil(value) : undefined);
  const samplesSlots = slots && sampleRatio > 1;
  return {
    'tracking-active': Number(session.active),
    'sample-ratio': sampleRatio,
    'selected-slots': selectedSlots(engine, session),
    'sampled-commands-selected-slots-us': figure(samplesSlots, sampled.microseconds),
    'all-commands-selected-slots-us': figure(slots, selected.microseconds),
    'all-commands-all-slots-us': Math.ceil(all.microseconds),
    'net-bytes-sampled-commands-selected-slots': figure(samplesSlots, sampled.bytes),
    'net-bytes-all-commands-selected-slots': figure(slots, selected.bytes),
    'net-bytes-all-commands-all-slots': all.bytes,
    'collection-start-time-unix-ms': session.startedAt,
    'collection-duration-ms': session.durationMs,
    'total-cpu-time-user-ms': figure(cpu, session.cpu.user / 1000),
    'total-cpu-time-sys-ms': figure(cpu, session.cpu.system / 1000),
    'total-net-bytes': figure(net, sampled.bytes),
    'by-cpu-time-us': cpu ? ranking(session.byCpu) : undefined,
    'by-net-bytes': net ? ranking(session.byNet) : undefined,
  };
}

const start = command({
  ...SHARED,
  name: 'HOTKEYS START',
  summary: 'Begins to rank keys by the time or the traffic that their commands take.',
  syntax:
    '(METRICS count:int [CPU] [NET]) [COUNT k:int] [DURATION seconds:int] [SAMPLE ratio:int] [SLOTS count:int slot:int...]',
  arity: -2,
  run(call) {
    const hotKeys = call.engine.service(HotKeys);
    const settings = readHotKeySettings(call);
    if (hotKeys.session?.active) throw new ReplyError('ERR hotkey tracking session already in progress');
    hotKeys.start(settings);
    call.reply.ok();
  },
});

const stop = command({
  ...SHARED,
  name: 'HOTKEYS STOP',
  summary: 'Ends the ranking, and keeps its results.',
  run({ engine, reply }) {
    const { session } = engine.service(HotKeys);
    if (!session?.active) return reply.null();
    session.stop();
    reply.ok();
  },
});

const get = command({
  ...SHARED,
  name: 'HOTKEYS GET',
  summary: 'Returns the busiest keys of the running or last ranking.',
  tips: ['nondeterministic_output', 'request_policy:special', 'response_policy:special'],
  run({ engine, reply }) {
    const { session } = engine.service(HotKeys);
    if (session) replyWith(reply, [reportOf(engine, session)]);
    else reply.null();
  },
});

const reset = command({
  ...SHARED,
  name: 'HOTKEYS RESET',
  summary: 'Forgets the results of a ranking that has ended.',
  run({ engine, reply }) {
    const hotKeys = engine.service(HotKeys);
    if (hotKeys.session?.active) throw new ReplyError('ERR hotkey tracking session in progress, stop tracking first');
    hotKeys.reset();
    reply.ok();
  },
});

export const hotkeysCommands = [
  ...container({ name: 'HOTKEYS', summary: 'Finds the keys that cost the most.', since: '8.6.0' }, '8.6.1'),
  ...[start, stop, get, reset],
];
