import { expect, test } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

const fieldOf = (text, name) => new RegExp(`(?:^|[ ,])${name}[:=]([^\\s,]+)`, 'm').exec(text)?.[1];

test('the slow log cuts entries as told, and INFO totals them until RESETSTAT', async () => {
  const { call } = await startTestServer({ 'slowlog-entry-max-argc': 3, 'slowlog-entry-max-string-len': 5 });
  await call('CONFIG', 'SET', 'slowlog-log-slower-than', 0);
  await call('RPUSH', 'long-key', 'a', 'b');
  await call('CONFIG', 'SET', 'slowlog-log-slower-than', -1);
  const [[, , , words]] = await call('SLOWLOG', 'GET', 1);
  expect(words).toEqual(['RPUSH', 'long-... (3 more bytes)', '... (2 more arguments)']);
  expect(fieldOf(await call('INFO', 'stats'), 'slowlog_commands_count')).toBe('2');
  expect(await call('INFO', 'commandstats')).toMatch(/cmdstat_rpush:.*,slowlog_count=1,slowlog_time_ms_sum=\d+\.\d\d,/);
  await call('CONFIG', 'RESETSTAT');
  await call('RPUSH', 'long-key', 'c');
  expect(await call('INFO', 'everything')).not.toMatch(/slowlog_count|slowlog_commands_count:[1-9]/);
});

test('INFO tells the keys that active expiry found from those that a command did', async () => {
  const { call, clock, engine } = await startTestServer();
  engine.upkeep.expiresActively = false;
  for (const key of ['read', 'unread']) await call('SET', key, 'v', 'PX', 10);
  clock.advance(20);
  await call('GET', 'read');
  engine.upkeep.expiresActively = true;
  await expect.poll(async () => fieldOf(await call('INFO'), 'expired_keys'), { timeout: 10_000 }).toBe('2');
  expect(fieldOf(await call('INFO'), 'expired_keys_active')).toBe('1');
});

test('CLIENT INFO counts the bytes and commands of its connection', async () => {
  const { call } = await startTestServer();
  await call('PING');
  const line = await call('CLIENT', 'INFO');
  const names = ['tot-net-in', 'tot-net-out', 'tot-cmds', 'read-events'];
  expect(names.map((name) => fieldOf(line, name))).toEqual(['40', '7', '1', '2']);
  expect(fieldOf(await call('INFO'), 'avg_pipeline_length')).toBe('1.00');
});

test.each([
  ['none', /omem=0 tot-mem=.* omem-shared=0 omem-unshared=0\n$/],
  ['redis-8.8', /omem=0 omem-shared=0 omem-unshared=0 tot-mem=/],
  ['redis-8.0', /omem=0 tot-mem=.* io-thread=0\n$/],
])('with emulate %s, the new fields of CLIENT INFO have their place', async (emulate, form) => {
  const { call } = await startTestServer({ emulate });
  expect(await call('CLIENT', 'INFO')).toMatch(form);
});
