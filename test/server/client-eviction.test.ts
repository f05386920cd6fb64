import { describe, expect, it } from 'vitest';
import { startProgram } from '../support/program.ts';
import { TestClient } from '../support/test-client.ts';

// Redis 8.8 closes and keeps the same clients, except in the last test: there it keeps the client with the prefixes and
// the one with the unread replies, because it counts only a few kilobytes for each.

const KB = 1024;
const names = (count, length) => Array.from({ length: count }, (_, i) => String(i).padEnd(length, '.'));

async function start(...args) {
  const { port, call } = await startProgram(['--save', '', ...args]);
  await call('CLIENT', 'NO-EVICT', 'ON');
  const evicted = async () => Number(/evicted_clients:(\d+)/.exec(await call('INFO', 'stats'))[1]);
  const connect = () => TestClient.connect(port);
  async function queuing(bytes, ...first) {
    const client = await connect();
    if (first.length > 0) await client.call(...first);
    await client.call('MULTI');
    await client.call('SET', 'key', Buffer.alloc(bytes));
    return client;
  }
  return { call, evicted, connect, queuing };
}

const isServed = async (client) => !(await client.call('PING')).closed;

describe('maxmemory-clients', () => {
  it('closes the largest clients until the rest fit, but none with NO-EVICT', async () => {
    const { call, evicted, queuing } = await start();
    const clients = [await queuing(900 * KB, 'CLIENT', 'NO-EVICT', 'ON')];
    for (const size of [300, 1200, 2400]) clients.push(await queuing(size * KB));
    await call('CONFIG', 'SET', 'maxmemory-clients', '2mb');
    expect(await evicted()).toBe(2);
    expect(await Promise.all(clients.map(isServed))).toEqual([true, true, false, false]);
    await call('CONFIG', 'RESETSTAT');
    expect(await evicted()).toBe(0);
  });

  it('takes a percentage of maxmemory, and of no maxmemory as no limit', async () => {
    const { call, queuing } = await start('--maxmemory-clients', '10%');
    expect(await isServed(await queuing(2000 * KB, 'PING'))).toBe(true);
    await call('CONFIG', 'SET', 'maxmemory', '10mb');
    expect(await isServed(await queuing(200 * KB))).toBe(true);
    expect(await isServed(await queuing(2000 * KB))).toBe(false);
  });

  it('leaves room for a client however low it is', async () => {
    const { connect } = await start('--maxmemory-clients', 1);
    expect(await (await connect()).call('CONFIG', 'SET', 'maxmemory-clients', 0)).toBe('OK');
  });

  it('counts subscriptions, watched keys, prefixes, unfinished requests and unread replies', async () => {
    const { call, connect, evicted } = await start();
    await call('SET', 'large', Buffer.alloc(900 * KB));
    await call('CONFIG', 'SET', 'maxmemory-clients', '1mb');
    const growths = [
      (client) => names(300, 5 * KB).map((name) => client.send('SUBSCRIBE', name)),
      (client) => names(30_000, 8).map((name) => client.send('WATCH', name)),
      (client) => names(300, 5 * KB).map((name) => client.send('CLIENT', 'TRACKING', 'ON', 'BCAST', 'PREFIX', name)),
      (client) => client.socket.write(`*1\r\n$9000000\r\n${'x'.repeat(2000 * KB)}`),
      (client) => client.socket.pause().write('GET large\r\n'.repeat(30)),
    ];
    for (const [index, grow] of growths.entries()) {
      grow(await connect());
      await expect.poll(evicted, { timeout: 10_000 }).toBe(index + 1);
    }
  });
});
