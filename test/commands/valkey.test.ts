import { Cluster } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { startCluster, startServer } from '../../src/index.ts';
import { temporaryFolder } from '../support/program.ts';
import { startTestServer } from '../support/test-server.ts';

const emulate = 'valkey-9.1';

test('a replica redirects a client that asked for it, and serves its reads after READONLY', async () => {
  const [primary, replica] = await Promise.all([startServer({ emulate }), startServer({ emulate })]);
  onTestFinished(() => Promise.all([replica.stop(), primary.stop()]));
  await replica.call('REPLICAOF', '127.0.0.1', primary.port);
  await expect.poll(() => replica.call('INFO', 'replication'), { timeout: 20_000 }).toContain('master_link_status:up');
  const redirect = `REDIRECT 127.0.0.1:${primary.port}`;
  await expect(replica.call('SET', 'k', 'v')).rejects.toThrow(/^READONLY/);
  await replica.call('CLIENT', 'CAPA', 'redirect');
  await expect(replica.call('SET', 'k', 'v')).rejects.toThrow(redirect);
  await expect(replica.call('GET', 'k')).rejects.toThrow(redirect);
  await replica.call('READONLY');
  expect(await replica.call('GET', 'k')).toBe(null);
  await expect(replica.call('SET', 'k', 'v')).rejects.toThrow(redirect);
  await replica.call('REPLICAOF', 'NO', 'ONE');
  expect(await replica.call('SET', 'k', 'v')).toBe('OK');
});

test('COMMANDLOG gives the sizes that Valkey gives, and hides passwords', async () => {
  const { call } = await startTestServer({
    emulate,
    'commandlog-request-larger-than': 39,
    'commandlog-reply-larger-than': 25,
  });
  await call('ECHO', 'a'.repeat(18));
  expect((await call('COMMANDLOG', 'GET', 1, 'large-reply'))[0].slice(2, 4)).toEqual([25, ['ECHO', 'a'.repeat(18)]]);
  await call('CONFIG', 'SET', 'primaryauth', 'secret');
  const entries = await call('COMMANDLOG', 'GET', -1, 'large-request');
  expect(entries.at(-1)[2]).toBe(39);
  expect(entries[0][3]).toEqual(['CONFIG', 'SET', 'primaryauth', '(redacted)']);
});

test('INFO tells of a pause, and says server_mode unless it poses as Redis', async () => {
  const { call } = await startTestServer({ emulate });
  await call('CLIENT', 'PAUSE', 1000, 'WRITE');
  expect(await call('INFO')).toContain(
    'paused_reason:client_pause\r\npaused_actions:write\r\npaused_timeout_milliseconds:1000',
  );
  expect(await call('INFO')).toContain('server_mode:standalone');
  await call('CONFIG', 'SET', 'extended-redis-compatibility', 'yes');
  expect(await call('INFO')).toContain('redis_mode:standalone');
  expect((await call('HELLO')).slice(0, 4)).toEqual(['server', 'redis', 'version', '7.2.4']);
});

async function clusterWithKeys() {
  const cluster = await startCluster({ emulate });
  const client = new Cluster(cluster.nodes.map(({ host, port }) => ({ host, port })));
  onTestFinished(() => {
    client.disconnect();
    return cluster.stop();
  });
  const keys = Array.from({ length: 200 }, (_, index) => `key:${index}`).concat('{a}1', '{a}2');
  await Promise.all(keys.map((key) => client.set(key, 1)));
  /** The client does not know the command, and finds each step's node by following MOVED. */
  async function walk(options, afterStep = () => {}) {
    const found = [];
    for (let cursor = '0', step = 0; step === 0 || cursor !== '0'; await afterStep(step++)) {
      const [next, page] = await client.call('CLUSTERSCAN', cursor, ...options);
      found.push(...page);
      cursor = next;
    }
    return found.sort();
  }
  return { cluster, keys: keys.sort(), walk };
}

test('CLUSTERSCAN finds each key of a cluster once', async () => {
  const { keys, walk } = await clusterWithKeys();
  expect(await walk([])).toEqual(keys);
  expect(await walk(['MATCH', '{a}*'])).toEqual(['{a}1', '{a}2']);
  expect(await walk(['SLOT', 15495, 'TYPE', 'string'])).toEqual(['{a}1', '{a}2']);
  expect(await walk(['SLOT', 1, 'MATCH', '{a}*'])).toEqual([]);
});

test('CLUSTERSCAN misses no key when slots move during the walk', async () => {
  const { cluster, keys, walk } = await clusterWithKeys();
  const move = (step) => step === 3 && cluster.moveSlots({ first: 5461, last: 7000 }, cluster.shards[0]);
  expect([...new Set(await walk([], move))]).toEqual(keys);
});

test('BGSAVE CANCEL ends a running save, which does not count as a failure', async () => {
  const server = await startServer({ emulate, dir: temporaryFolder() });
  onTestFinished(() => server.stop());
  const replies = await Promise.all([server.call('BGSAVE'), server.call('BGSAVE', 'CANCEL')]);
  expect(replies).toEqual(['Background saving started', 'Background saving cancelled']);
  expect(await server.call('INFO', 'persistence')).toMatch(/rdb_bgsave_in_progress:0.*rdb_last_bgsave_status:ok/s);
});

test('a node of a cluster refuses SHUTDOWN SAFE, and goes on', async () => {
  const cluster = await startCluster({ emulate });
  onTestFinished(() => cluster.stop());
  await expect(cluster.nodes[0].call('SHUTDOWN', 'SAFE')).rejects.toThrow('not supported in a local cluster');
  expect(await cluster.nodes[0].call('PING')).toBe('PONG');
});
