import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Clock } from '../../src/base/clock.ts';
import { Hook } from '../../src/base/hook.ts';
import { Logger } from '../../src/base/logger.ts';
import { Random } from '../../src/base/random.ts';
import { FOLDERS } from '../../src/commands/folders.ts';
import { configFromStatements } from '../../src/engine/config/startup.ts';
import { Engine } from '../../src/engine/engine.ts';
import { FEATURES } from '../../src/server/features.ts';
import { VALUE_TYPES } from '../../src/types/index.ts';
import { startTestServer } from '../support/test-server.ts';

const bareEngine = () =>
  new Engine({
    config: configFromStatements([]),
    clock: new Clock(),
    random: new Random(1),
    logger: new Logger(() => {}),
    types: VALUE_TYPES,
    folders: FOLDERS,
    modules: [],
    stop() {},
  });

/** The number of listeners of each hook, by the name that the list of features gives it. */
function listenersOf({ hooks, keyspace, config }) {
  const named = Object.entries({ ...hooks, ...keyspace.events, config: config.changed });
  return Object.fromEntries(
    named.filter(([, hook]) => hook instanceof Hook).map(([name, hook]) => [name, hook.listeners.length]),
  );
}

const heardSince = (before, engine) =>
  Object.entries(listenersOf(engine)).flatMap(([name, count]) => (count > (before[name] ?? 0) ? [name] : []));

test('nobody listens to an engine without features', () => {
  expect(heardSince({}, bareEngine())).toEqual([]);
});

test('the list of features says what each one hears', () => {
  const list = readFileSync('src/server/features.ts', 'utf8').split('export const FEATURES')[1];
  const entries = [...list.matchAll(/((?:^ {2}\/\/.*\n)+) {2}(.*),$/gm)];
  const said = entries.map(([, comment, name]) => [name, /Hears: (.*)\./.exec(comment)?.[1].split(', ').sort() ?? []]);
  const engine = bareEngine();
  const attached = FEATURES.map((install, at) => {
    const before = listenersOf(engine);
    install(engine);
    return [said[at]?.[0], heardSince(before, engine).sort()];
  });
  expect(attached).toEqual(said);
});

test('no unused feature listens to commands or to changes of keys', () => {
  const engine = bareEngine();
  for (const install of FEATURES) install(engine);
  const busy = [
    'beforeCommand',
    'afterCommand',
    'unitEnded',
    'beforeReplies',
    'changing',
    'changed',
    'created',
    'missed',
  ];
  expect(listenersOf(engine)).toMatchObject(Object.fromEntries(busy.map((name) => [name, 0])));
});

test('dataLoaded runs once the loaded keys are in place, and not for a flush', async () => {
  const { call, engine } = await startTestServer({ 'enable-debug-command': 'yes' });
  const keyCounts = [];
  engine.hooks.dataLoaded.add(() => keyCounts.push(engine.keyspace.keys));
  await call('MSET', 'a', '1', 'b', '2');
  await call('DEBUG', 'RELOAD');
  await call('FLUSHALL');
  expect(keyCounts).toEqual([2]);
});
