import { networkInterfaces } from 'node:os';
import { join } from 'node:path';
import Ioredis6 from 'ioredis';
import Ioredis5 from 'ioredis5';
import { createClient } from 'redis';
import { expect, test } from 'vitest';
import { startProgram } from '../support/program.ts';

const hasIpv6 = Object.values(networkInterfaces())
  .flat()
  .some(({ address }) => address === '::1');
const BYTES = Buffer.from([0, 13, 10, 255]);

const withIoredis = (Ioredis) => async (address, key) => {
  const client = new Ioredis({ ...address, retryStrategy: () => null });
  expect(await client.set(key, BYTES, 'EX', 100)).toBe('OK');
  expect(await client.getBuffer(key)).toEqual(BYTES);
  expect(await client.pipeline().incr(`${key}:n`).incr(`${key}:n`).get('absent').exec()).toEqual([
    [null, 1],
    [null, 2],
    [null, null],
  ]);
  await expect(client.incr(key)).rejects.toThrow('ERR value is not an integer or out of range');
  expect(await client.quit()).toBe('OK');
};

async function withNodeRedis(address, key) {
  const client = await createClient({ socket: { ...address, reconnectStrategy: false } }).connect();
  expect(await client.set(key, 'é\r\n')).toBe('OK');
  expect(await Promise.all([client.get(key), client.incr(`${key}:n`), client.get('absent')])).toEqual([
    'é\r\n',
    1,
    null,
  ]);
  expect(await client.configGet('databases')).toEqual({ databases: '16' });
  await expect(client.incr(key)).rejects.toThrow('ERR value is not an integer or out of range');
  await client.close();
}

test.for([
  ['ioredis 6', withIoredis(Ioredis6)],
  ['ioredis 5', withIoredis(Ioredis5)],
  ['node-redis', withNodeRedis],
])('%s works over IPv4, IPv6 and a Unix socket', async ([, exercise]) => {
  const { port, dir } = await startProgram(['--unixsocket', 'respite.sock']);
  await exercise({ host: '127.0.0.1', port }, 'ipv4');
  if (hasIpv6) await exercise({ host: '::1', port }, 'ipv6');
  await exercise({ path: join(dir, 'respite.sock') }, 'unix');
});
