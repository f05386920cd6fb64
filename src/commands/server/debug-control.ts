import { parseDouble } from '../../base/doubles.ts';
import { ReplyError } from '../../base/errors.ts';
import type { DebugAction } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';

const SWITCH = "('0' | '1')";

const readSwitch = (args: Args): boolean => Boolean(args.next().toInteger());

const sleep: DebugAction = {
  name: 'SLEEP',
  syntax: 'seconds:float',
  summary: 'Stops the whole process for that long.',
  run({ args, reply }) {
    const seconds = parseDouble(args.text()) ?? 0;
    const neverSignalled = new Int32Array(new SharedArrayBuffer(4));
    if (Number.isFinite(seconds)) Atomics.wait(neverSignalled, 0, 0, seconds * 1000);
    reply.ok();
  },
};

const setActiveExpire: DebugAction = {
  name: 'SET-ACTIVE-EXPIRE',
  syntax: SWITCH,
  summary: 'With 0, an expired key is reclaimed only when a command meets it.',
  run({ args, engine, reply }) {
    engine.upkeep.expiresActively = readSwitch(args);
    reply.ok();
  },
};

const setAllowAccessExpired: DebugAction = {
  name: 'SET-ALLOW-ACCESS-EXPIRED',
  syntax: SWITCH,
  summary: 'With 1, commands find expired keys and fields that have not been reclaimed yet.',
  run({ args, engine, reply }) {
    engine.keyspace.state.showsExpired = readSwitch(args);
    reply.ok();
  },
};

const pauseCron: DebugAction = {
  name: 'PAUSE-CRON',
  syntax: SWITCH,
  summary: 'With 1, all periodic work stops.',
  run({ args, engine, reply }) {
    if (readSwitch(args)) engine.upkeep.stop();
    else engine.upkeep.start();
    reply.ok();
  },
};

const log: DebugAction = {
  name: 'LOG',
  syntax: 'message',
  summary: "Writes a line to the server's log.",
  run({ args, engine, reply }) {
    engine.logger.warning(`DEBUG LOG: ${args.next().toBuffer()}`);
    reply.ok();
  },
};

const error: DebugAction = {
  name: 'ERROR',
  syntax: 'message',
  summary: 'Answers with that error.',
  run({ args }) {
    throw new ReplyError(args.text());
  },
};

/** Test suites set these before tests that mean something without them too. */
const REDIS_TUNING = {
  'DICT-RESIZING': SWITCH,
  'QUICKLIST-PACKED-THRESHOLD': 'size',
  REPLYBUFFER: `(PEAK-RESET-TIME time | RESIZING ${SWITCH})`,
};

const withoutEffect = Object.entries(REDIS_TUNING).map(
  ([name, syntax]): DebugAction => ({
    name,
    syntax,
    summary: 'Has no effect: it tunes a structure that only Redis has.',
    run: ({ reply }) => reply.ok(),
  }),
);

export const controlActions = [sleep, setActiveExpire, setAllowAccessExpired, pauseCron, log, error, ...withoutEffect];
