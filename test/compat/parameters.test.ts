import { expect, onTestFinished, test } from 'vitest';
import { askParameterFacts, readParameterFacts } from '../../compat/replay/parameters.ts';
import { RespiteTarget } from '../../compat/servers/respite.ts';
import { RELEASE_NAMES } from '../../src/engine/dialects/releases.ts';
import { startTestServer } from '../support/test-server.ts';

const RESPITES_OWN = [
  'active-expire-mode',
  'capacity-mb',
  'http-timeout',
  'line-port',
  'lua-memory-limit',
  'max-keys',
  'protocol',
  'sized-port',
];

test.each([...RELEASE_NAMES, 'none'])(
  "under %s, CONFIG GET * has the release's parameters and Respite's own",
  async (release) => {
    const respite = await RespiteTarget.start(release);
    onTestFinished(() => respite.stop());
    const ours = await askParameterFacts(respite);
    expect(RESPITES_OWN.filter((name) => !ours.delete(name))).toEqual([]);
    expect(Object.fromEntries(ours)).toEqual(
      Object.fromEntries(readParameterFacts(release === 'none' ? 'redis-8.8' : release)),
    );
  },
);

test("all of CONFIG GET * that can't be set is immutable in Redis's core too", async () => {
  const { call } = await startTestServer();
  const core = readParameterFacts('redis-8.8');
  const flat = await call('CONFIG', 'GET', '*');
  const extras = flat.flatMap((name, at) => (at % 2 || core.has(name) ? [] : [[name, flat[at + 1]]]));
  expect(extras).toContainEqual(['search-default-dialect', '1']);
  expect(await call('CONFIG', 'SET', ...extras.flat())).toBe('OK');
});
