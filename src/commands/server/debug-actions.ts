import { parseDouble } from '../../base/doubles.ts';
import type { DebugAction } from '../shared/debug-actions.ts';

const sleep: DebugAction = {
  name: 'SLEEP',
  syntax: 'seconds:float',
  summary: 'Stops the whole process for that long.',
  run({ args, reply }) {
    const seconds = parseDouble(args.text()) ?? 0;
    if (seconds > 0 && Number.isFinite(seconds))
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, seconds * 1000);
    reply.ok();
  },
};

const setActiveExpire: DebugAction = {
  name: 'SET-ACTIVE-EXPIRE',
  syntax: "('0' | '1')",
  summary: 'With 0, an expired key is reclaimed only when a command meets it.',
  run({ args, engine, reply }) {
    engine.upkeep.expiresActively = Boolean(args.next().toInteger());
    reply.ok();
  },
};

export const DEBUG_ACTIONS: readonly DebugAction[] = [sleep, setActiveExpire];
