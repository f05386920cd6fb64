import { expect, test } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

test.each([
  ['after a command', (engine, listener) => engine.hooks.afterCommand.add(listener)],
  ['in the write log', (engine, listener) => engine.log.subscribe(listener)],
  ['at the end of a unit', (engine, listener) => engine.hooks.unitEnded.add(listener)],
])('a fault %s is logged, and time goes on', async (_place, listen) => {
  const { call, connect, engine, clock, logLines } = await startTestServer();
  const stop = listen(engine, () => {
    stop();
    throw new Error('a broken listener');
  });
  await call('SET', 'k', 'v', 'PX', '10').catch(() => {});
  clock.advance(20);
  expect(await (await connect()).call('GET', 'k')).toBe(null);
  expect(logLines.join()).toContain('a broken listener');
});
