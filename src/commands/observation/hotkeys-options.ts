import { ReplyError, syntaxError } from '../../base/errors.ts';
import { Membership } from '../../cluster/membership.ts';
import { SLOT_COUNT, slotOf } from '../../cluster/slots.ts';
import type { Call } from '../../engine/call.ts';
import type { HotKeySettings } from '../../observation/hot-keys.ts';
import type { Args } from '../../resp/args.ts';
import { readSlot } from '../shared/slot-number.ts';

const USUAL_COUNT = 10;

/** Redis passes over a metric that it does not know, as long as it knows another. */
function readMetrics(args: Args): Pick<HotKeySettings, 'cpu' | 'net'> {
  if (!args.acceptWith('METRICS')) throw new ReplyError('ERR METRICS parameter is required');
  const count = args.integerBetween(1, 2, 'ERR METRICS count must be > 0 and <= 2');
  if (count > args.remaining) throw new ReplyError('ERR METRICS count does not match number of metric types provided');
  const words = args.take(count);
  const [cpu, net] = ['CPU', 'NET'].map((metric) => {
    const uses = words.filter((word) => word.is(metric)).length;
    if (uses > 1) throw new ReplyError(`ERR METRICS ${metric} defined more than once!`);
    return uses === 1;
  });
  if (!cpu && !net) throw new ReplyError('ERR METRICS no valid metrics passed. Supported: CPU|NET');
  return { cpu, net };
}

function readSlots({ args, engine }: Call, earlier: HotKeySettings['slots']): HotKeySettings['slots'] {
  const { node } = engine.service(Membership);
  if (!node) throw new ReplyError('ERR SLOTS parameter cannot be used in non-cluster mode');
  if (earlier) throw new ReplyError('ERR SLOTS parameter already specified');
  const count = args.integerBetween(1, SLOT_COUNT, `ERR SLOTS count must be between 1 and ${SLOT_COUNT}`);
  if (count > args.remaining) throw new ReplyError('ERR not enough slot numbers provided');
  const slots = new Set<number>();
  while (slots.size < count) {
    const slot = readSlot(args);
    if (!node.serves(slot)) throw new ReplyError(`ERR slot ${slot} not handled by this node`);
    if (slots.has(slot)) throw new ReplyError('ERR duplicate slot number');
    slots.add(slot);
  }
  return { numbers: [...slots].sort((a, b) => a - b), hold: (key) => slots.has(slotOf(key)) };
}

function readOption(call: Call, settings: HotKeySettings): Partial<HotKeySettings> {
  const { args } = call;
  if (args.acceptWith('COUNT')) return { count: args.integerBetween(1, 64, 'ERR COUNT must be between 1 and 64') };
  if (args.acceptWith('DURATION')) {
    return { durationMs: 1000 * args.integerBetween(1, 1_000_000, 'ERR DURATION must be between 1 and 1000000') };
  }
  if (args.acceptWith('SAMPLE')) {
    return { sampleRatio: args.integerBetween(1, 2 ** 31 - 1, 'ERR SAMPLE ratio must be positive') };
  }
  if (args.acceptWith('SLOTS')) return { slots: readSlots(call, settings.slots) };
  throw syntaxError();
}

/** The arguments of HOTKEYS START. */
export function readHotKeySettings(call: Call): HotKeySettings {
  const settings = { ...readMetrics(call.args), count: USUAL_COUNT, durationMs: Infinity, sampleRatio: 1 };
  while (!call.args.done) Object.assign(settings, readOption(call, settings));
  return settings;
}
