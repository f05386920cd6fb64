import { expect, test } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

// What Redis 8.8 writes to its append-only file with each parameter on.
test.each([
  ['server-del', ['UNLINK popped', 'DEL past', 'DEL taken', 'DEL lapsed']],
  ['expire', ['DEL popped', 'UNLINK past', 'DEL taken', 'UNLINK lapsed']],
])('lazyfree-lazy-%s chooses which deletions are logged as UNLINK', async (cause, expected) => {
  const { call, clock, engine } = await startTestServer({ [`lazyfree-lazy-${cause}`]: 'yes' });
  await call('SADD', 'popped', 'a');
  await call('MSET', 'past', 'a', 'taken', 'a');
  await call('SET', 'lapsed', 'a', 'PX', 1);
  const logged = [];
  engine.log.subscribe((commands) => logged.push(...commands.map(({ args }) => args.toArray().join(' '))));
  await call('SPOP', 'popped', 5);
  await call('EXPIRE', 'past', -1);
  await call('GETDEL', 'taken');
  clock.advance(2);
  expect(logged).toEqual(expected);
});
