import { expect, test } from 'vitest';
import { parseInfo } from '../support/info.ts';
import { startTestServer } from '../support/test-server.ts';

const keysOf = (count) => Array.from({ length: count }, (_, index) => `key:${index}`);

test('subexpiry counts the hashes with a field TTL, wherever they go', async () => {
  const { call, clock } = await startTestServer();
  async function after(command) {
    await call(...command.split(' '));
    const lines = Object.entries(parseInfo(await call('INFO', 'keyspace')));
    return lines.map(([db, line]) => `${db}=${line.split('subexpiry=')[1]}`).join(' ');
  }
  expect(await after('HSET a f 1 g 2 h 3')).toBe('db0=0');
  expect(await after('HEXPIRE a 10 FIELDS 2 f g')).toBe('db0=1');
  expect(await after('COPY a b')).toBe('db0=2');
  expect(await after('COPY a c')).toBe('db0=3');
  expect(await after('RENAME c d')).toBe('db0=3');
  expect(await after('MOVE d 1')).toBe('db0=2 db1=1');
  expect(await after('SWAPDB 1 2')).toBe('db0=2 db2=1');
  expect(await after('SET b text')).toBe('db0=1 db2=1');
  expect(await after('HPERSIST a FIELDS 1 f')).toBe('db0=1 db2=1');
  await call('SELECT', 2);
  expect(await after('FLUSHDB')).toBe('db0=1');
  await call('SELECT', 0);
  clock.advance(11_000);
  expect(await after('HGET a g')).toBe('db0=0');
});

test('keysizes counts packed collections too, and is empty beyond 10,000 keys', async () => {
  const { call, client } = await startTestServer();
  await call('EVAL', "for i = 1, 1000 do redis.call('RPUSH', i, 'a', 'b', 'c') end", 0);
  await client.call('MSET', ...keysOf(9000).flatMap((key) => [key, 'v']));
  expect(parseInfo(await call('INFO', 'keysizes'))).toEqual({
    db0_distrib_strings_sizes: '1=9000',
    db0_distrib_lists_items: '2=1000',
  });
  await call('SET', 'one more', 'v');
  expect(await call('INFO', 'keysizes')).toBe('# Keysizes\r\n');
});

test('the fragmentation figures follow from the sizes, and show what deleted keys leave behind', async () => {
  const { call } = await startTestServer();
  const memory = async () => parseInfo(await call('INFO', 'memory'));
  const keys = keysOf(100);
  await call('MSET', ...keys.flatMap((key) => [key, 'x'.repeat(500)]));
  expect(await memory()).toMatchObject({ allocator_frag_bytes: '0', allocator_frag_ratio: '1.00' });
  await call('DEL', ...keys.slice(50));
  const after = await memory();
  expect(Number(after.allocator_frag_bytes)).toBeGreaterThan(50 * 500);
  expect(Number(after.allocator_frag_bytes)).toBeLessThan(50 * 700);
  expect(after.mem_fragmentation_ratio).toBe((after.used_memory_rss / after.used_memory).toFixed(2));
  expect(Number(after.mem_fragmentation_bytes)).toBe(after.used_memory_rss - after.used_memory);
});

test('the server section names the configuration file and the listeners', async () => {
  const { call, engine, port } = await startTestServer();
  engine.config.file = '/etc/respite.conf';
  expect(parseInfo(await call('INFO', 'server'))).toMatchObject({
    config_file: '/etc/respite.conf',
    listener0: `name=tcp,bind=127.0.0.1,port=${port}`,
  });
});

test('the time above maxmemory runs while nothing can be evicted, and is kept until CONFIG RESETSTAT', async () => {
  const { call } = await startTestServer({ maxmemory: 50_000 });
  const stat = async (name) => Number(parseInfo(await call('INFO', 'stats'))[`${name}_eviction_exceeded_time`]);
  await call('SET', 'k', 'x'.repeat(100_000));
  await expect.poll(() => stat('current'), { interval: 5, timeout: 10_000 }).toBeGreaterThan(0);
  await call('DEL', 'k');
  expect(await stat('current')).toBe(0);
  expect(await stat('total')).toBeGreaterThan(0);
  await call('CONFIG', 'RESETSTAT');
  expect(await stat('total')).toBe(0);
});
