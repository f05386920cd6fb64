import { expect, test } from 'vitest';
import { poll, startHttpServer } from '../http/support.ts';

async function start(settings = {}) {
  const server = await startHttpServer({ 'enable-control-command': 'yes', ...settings });
  const observe = (...commands) => server.json('/pipeline', commands, { 'respite-observer': 'yes' });
  await server.call('SET', 'k', 'v');
  return { ...server, observe };
}

const COUNTERS =
  /^(?:total_commands_processed|total_error_replies|keyspace_\w+|cmdstat_.*|errorstat_.*|latency_.*):.*/gm;

test('an observer is missing from the counters and the slow log, and uses no key', async () => {
  const { call, observe, clock, json } = await start({ 'slowlog-log-slower-than': 0 });
  const counters = async () => (await observe(['INFO', 'everything']))[0].result.match(COUNTERS);
  const [before, slow] = [await counters(), await observe(['SLOWLOG', 'LEN'])];
  clock.advance(5000);
  const replies = await observe(['GET', 'k'], ['GET', 'missing'], ['LLEN', 'k'], ['GET'], ['NOSUCH']);
  expect(replies.map((reply) => ('error' in reply ? 'error' : reply.result))).toEqual([
    'v',
    null,
    'error',
    'error',
    'error',
  ]);
  expect([await counters(), await observe(['SLOWLOG', 'LEN'])]).toEqual([before, slow]);
  expect(await call('OBJECT', 'IDLETIME', 'k')).toBe(5);

  // The next request on the same connection is an ordinary one.
  await json('/get/missing');
  await json('/get/k');
  expect(await counters()).toContain('keyspace_misses:1');
  expect(await call('OBJECT', 'IDLETIME', 'k')).toBe(0);
});

test('neither a monitor nor a subscriber to misses hears of an observer', async () => {
  const { call, observe, stream } = await start({ 'notify-keyspace-events': 'Em' });
  const listeners = [await stream('/monitor'), await stream('/subscribe/__keyevent@0__:keymiss')];
  await observe(['GET', 'unseen']);
  await call('GET', 'heard');
  for (const listener of listeners) {
    await poll(() => listener.text).toContain('heard');
    expect(listener.text).not.toContain('unseen');
  }
});

test('faults neither strike an observer nor are used up by it', async () => {
  const { call, observe } = await start();
  await call('RESPITE', 'FAULT', 'ERROR', 'ERR once', 'TIMES', 1);
  expect(await observe(['GET', 'k'])).toEqual([{ result: 'v' }]);
  expect(await call('GET', 'k')).toEqual({ error: 'ERR once' });
  await call('RESPITE', 'PARTITION');
  expect(await observe(['GET', 'k'])).toEqual([{ result: 'v' }]);
});

test.each([
  'SET k other',
  'GETDEL k',
  'FLUSHALL',
  'PUBLISH channel message',
  'PFCOUNT k',
  'EVAL_RO return 0',
  'XREAD BLOCK 0 STREAMS s $',
  'CONFIG SET maxmemory 1',
  'RESPITE FREEZE',
])('an observer may not send %s', async (line) => {
  const { call, observe } = await start();
  expect(await observe(line.split(' '))).toEqual([{ error: expect.stringContaining('not allowed for an observer') }]);
  expect(await call('GET', 'k')).toBe('v');
});

test('an observer may send no command of the category write', async () => {
  const { observe } = await start();
  const [{ result: names }] = await observe(['COMMAND', 'LIST']);
  const replies = await observe(...names.map((name) => name.split('|')));
  const allowed = names.filter((_, i) => !replies[i].error?.includes('not allowed for an observer'));
  expect(allowed).toContain('get');
  const [{ result: writers }] = await observe(['COMMAND', 'LIST', 'FILTERBY', 'ACLCAT', 'write']);
  expect(writers).toContain('set');
  expect(allowed.filter((name) => writers.includes(name))).toEqual([]);
});

test('an observer has no transaction, and no more rights than its user', async () => {
  const { call, observe, send } = await start();
  expect((await send('/multi-exec', [['GET', 'k']], { 'respite-observer': 'yes' })).status).toBe(400);
  expect((await send('/get/k', undefined, { 'respite-observer': 'maybe' })).status).toBe(400);
  await call('ACL', 'SETUSER', 'default', '-get');
  expect((await observe(['GET', 'k']))[0].error).toMatch(/^NOPERM/);
});
