import { describe, expect, it } from 'vitest';
import { flood, HEAP_FULL, startWithSmallHeap } from '../support/small-heap.ts';
import { encodeRequest, TestClient } from '../support/test-client.ts';

// Each of these would end in V8's out-of-memory abort without the heap guard.
const start = (args) => startWithSmallHeap(args, { megabytes: 32 });

const names = (count, prefix = '') => Array.from({ length: count }, (_, i) => `${prefix}${i}`);
const repeated = (count, ...words) => Buffer.alloc(count * encodeRequest(words).length, encodeRequest(words));
const wide = (count, ...head) =>
  Buffer.concat([
    Buffer.from(`*${head.length + count}\r\n${head.map((word) => `$${word.length}\r\n${word}\r\n`).join('')}`),
    Buffer.alloc(count * 7, '$1\r\nk\r\n'),
  ]);
const refused = { error: expect.stringMatching(HEAP_FULL) };

/** Sends many requests whose replies do not matter. */
async function sendQuietly(client, ...requests) {
  client.send('CLIENT', 'REPLY', 'OFF');
  for (const bytes of requests) client.socket.write(bytes);
  expect(await client.call('CLIENT', 'REPLY', 'ON')).toBe('OK');
}

const transaction = (body) => [encodeRequest(['MULTI']), body, encodeRequest(['EXEC'])];
const fillWithWatches = (client) => flood(client, (i) => ['WATCH', ...names(20, `${i}:`)], { batch: 200 });

describe('with a small heap', { timeout: 60_000 }, () => {
  it('runs a transaction whose commands would not fit on it', async () => {
    const { client, call } = await start();
    await sendQuietly(client, ...transaction(repeated(300_000, 'INCR', 'n')));
    expect(await call('GET', 'n')).toBe('300000');
  });

  it('refuses whole a transaction that is too long to log', async () => {
    const { client, call } = await start(['--appendonly', 'yes']);
    await sendQuietly(client, ...transaction(repeated(60_000, 'INCR', 'n')));
    await sendQuietly(client, ...transaction(repeated(500_000, 'INCR', 'n')));
    expect(await call('GET', 'n')).toBe('60000');
  });

  it('refuses watched keys, serves reads, deletes and new clients meanwhile, and recovers', async () => {
    const { client, observer, call, port, output } = await start();
    await call('MSET', 'a', 1, 'b', 2);
    expect(await fillWithWatches(client)).toMatchObject(refused);
    const newcomer = await TestClient.connect(port);
    expect(await newcomer.call('CLIENT', 'SETNAME', 'operator'), output.text).toBe('OK');
    expect(await newcomer.call('GET', 'a')).toBe('1');
    expect(await newcomer.call('DEL', 'b')).toBe(1);
    expect(await newcomer.call('FLUSHALL')).toBe('OK');
    expect(await call('UNWATCH')).toBe('OK');
    expect(await observer.call('SET', 'a', 3)).toBe('OK');
    expect(await call('WATCH', ...names(5000))).toBe('OK');
  });

  it.each([
    ['WATCH', [], []],
    ['BLPOP', [], [0]],
    ['CLIENT', ['TRACKING', 'ON', 'BCAST'], []],
  ])('refuses %s once many clients have filled it', async (name, before, after) => {
    const { port, expectAlive } = await start();
    const clients = [];
    for (let i = 0; i < 150 && !clients.some(({ replies }) => replies[0]?.error); i++) {
      const keys = names(2000, `${i}:`).flatMap((key) => (name === 'CLIENT' ? ['PREFIX', `${key}.`] : key));
      clients.push(await TestClient.connect(port));
      clients[i].send(name, ...before, ...keys, ...after);
      await expectAlive();
    }
    await expect.poll(() => clients.map(({ replies }) => replies[0]), { timeout: 20_000 }).toContainEqual(refused);
    await expectAlive();
  });

  it.each(['SUBSCRIBE', 'PSUBSCRIBE'])('refuses %s, and recovers when the subscriber leaves', async (name) => {
    const { client, observer } = await start();
    expect(await flood(client, (i) => [name, `channel:${i}`])).toMatchObject(refused);
    expect(await client.call('RESET')).toBe('RESET');
    expect(await observer.call('SET', 'a', 1)).toBe('OK');
  });

  it('invalidates tracked keys early, and refuses nothing', async () => {
    const { client, observer, call } = await start(['--tracking-table-max-keys', 0]);
    await call('CLIENT', 'TRACKING', 'ON');
    const padding = 'k'.repeat(200);
    const reads = (i) => ['EXISTS', ...names(100, `${padding}${i}:`)];
    expect(await flood(client, reads, { most: 2000, batch: 100 })).toEqual({ sent: 2000 });
    expect(await observer.call('SET', 'a', 1)).toBe('OK');
  });

  it('refuses a request of too many arguments, and serves the next', async () => {
    const { client, call } = await start();
    await call('MULTI');
    client.socket.write(wide(1_000_000, 'DEL'));
    expect(await client.read()).toEqual(refused);
    expect(await call('EXEC')).toEqual({ error: expect.stringMatching(/^EXECABORT/) });
    client.socket.write(wide(20_000, 'RPUSH', 'list'));
    expect(await client.read()).toBe(20_000);
  });

  it('keeps no long request of an idle client', async () => {
    const { port, expectAlive } = await start();
    for (let i = 0; i < 80; i++) {
      const client = await TestClient.connect(port);
      client.socket.write(wide(8000, 'EXISTS'));
      expect(await client.read()).toBe(0);
    }
    await expectAlive();
  });

  it('refuses long client names and many users', async () => {
    const { client, port, expectAlive } = await start();
    const replies = [];
    while (replies.length < 80 && !replies.at(-1)?.error) {
      replies.push(await (await TestClient.connect(port)).call('CLIENT', 'SETNAME', 'n'.repeat(500_000)));
    }
    expect(replies.at(-1)).toEqual(refused);
    expect(await client.call('CLIENT', 'LIST')).toEqual(refused);
    expect(await flood(client, (i) => ['ACL', 'SETUSER', `user:${i}`, '+@read'])).toMatchObject(refused);
    await expectAlive();
  });

  it('bounds a slow log that is configured without bound', async () => {
    const { client, expectAlive } = await start(['--slowlog-log-slower-than', 0, '--slowlog-max-len', 1e9]);
    await sendQuietly(client, repeated(12_000, 'EXISTS', ...names(30, 'k'.repeat(120))));
    await expectAlive();
  });

  it('survives a key that is larger than the heap while others watch, listen and monitor', async () => {
    const { call, port, expectAlive } = await start(['--notify-keyspace-events', 'KA']);
    for (const request of [['WATCH', 'a'], ['SUBSCRIBE', 'a'], ['MONITOR'], ['CLIENT', 'TRACKING', 'ON', 'BCAST']]) {
      await (await TestClient.connect(port)).call(...request);
    }
    const huge = Buffer.alloc(40 * 2 ** 20, 1);
    expect(await call('SET', huge, 1)).toBe('OK');
    expect(await call('CLIENT', 'SETINFO', huge, 1)).toEqual(refused);
    await expectAlive();
  });
});

describe('with a small heap, data that does not fit', { timeout: 60_000 }, () => {
  const write = (client) => client.socket.write(wide(400_000, 'RPUSH', 'list'));

  it('stops a start from an append-only file with the cause', async () => {
    const { client, dir, call } = await startWithSmallHeap(['--appendonly', 'yes'], { megabytes: 512 });
    write(client);
    expect(await client.read()).toBe(400_000);
    await call('SHUTDOWN');
    const restart = startWithSmallHeap(['--appendonly', 'yes'], { megabytes: 32, dir });
    await expect(restart).rejects.toThrow(/status 1: .*the JavaScript heap is nearly full/s);
  });

  it('stops a start from an RDB file with the cause', async () => {
    const settings = ['--set-max-listpack-entries', 0];
    const { client, dir, call } = await startWithSmallHeap(settings, { megabytes: 512 });
    await sendQuietly(client, ...names(30_000).map((key) => encodeRequest(['SADD', key, ...names(40, 'm')])));
    expect(await call('SAVE')).toBe('OK');
    const restart = startWithSmallHeap(settings, { megabytes: 24, dir });
    await expect(restart).rejects.toThrow(/status 1: .*the JavaScript heap is nearly full/s);
  });

  it("breaks a replica's link with the cause", async () => {
    const primary = await startWithSmallHeap(['--repl-diskless-sync-delay', 0], { megabytes: 512 });
    const { call, output, expectAlive } = await start(['--replicaof', '127.0.0.1', primary.port]);
    await expect.poll(() => call('INFO', 'replication'), { timeout: 20_000 }).toContain('master_link_status:up');
    write(primary.client);
    await expect.poll(() => output.text, { timeout: 20_000 }).toContain('the JavaScript heap is nearly full');
    await expectAlive();
  });

  it('stops a script that logs without end', async () => {
    const { call, expectAlive } = await start(['--appendonly', 'yes', '--busy-reply-threshold', 60_000]);
    expect(await call('EVAL', "while true do redis.call('PUBLISH', 'a', 'b') end", 0)).toEqual(refused);
    await expectAlive();
    await expect.poll(() => call('SET', 'a', 1), { timeout: 20_000 }).toBe('OK');
  });
});
