import { describe, expect, test } from 'vitest';
import { parseInfo } from '../support/info.ts';
import { startTestServer } from '../support/test-server.ts';

const DEBUG = { 'enable-debug-command': 'yes' };

describe('INFO', () => {
  test('leaves out the sections about single commands and key sizes unless asked', async () => {
    const { call } = await startTestServer();
    const sections = async (...names) => (await call('INFO', ...names)).match(/(?<=^# )\w+/gm);
    const [usual, all] = [await sections(), await sections('ALL')];
    expect(all.filter((name) => !usual.includes(name))).toEqual(['Commandstats', 'Latencystats', 'Keysizes']);
    expect(await sections('default')).toEqual(usual);
    expect(await sections('cpu', 'server', 'CPU')).toEqual(['Server', 'CPU']);
  });

  test('counts what has happened', async () => {
    const { call, connect, clock, port, untilWaiting } = await startTestServer();
    await call('SET', 'lasting', 'v', 'PX', 5000);
    await call('SET', 'brief', 'v', 'PX', 10);
    clock.advance(1000);
    await call('MGET', 'lasting', 'brief', 'missing');
    await call('INCR', 'lasting');
    await call('INCR');
    (await connect()).send('BLPOP', 'q', 5);
    await untilWaiting(1);
    expect(parseInfo(await call('INFO', 'all'))).toMatchObject({
      ...{ redis_version: '8.8.0', tcp_port: String(port), loading: '0', role: 'master' },
      ...{ connected_clients: '2', blocked_clients: '1', clients_in_timeout_table: '1', total_blocking_keys: '1' },
      ...{ total_commands_processed: '4', keyspace_hits: '1', keyspace_misses: '2', expired_keys: '1' },
      total_error_replies: '2',
      cmdstat_incr: expect.stringMatching(
        /^calls=1,usec=\d+,usec_per_call=[\d.]+,rejected_calls=1,failed_calls=1(,slowlog_|$)/,
      ),
      latency_percentiles_usec_set: expect.stringMatching(/^p50=[\d.]+,p99=[\d.]+,p99\.9=[\d.]+$/),
      db0: expect.stringContaining('keys=1,expires=1,avg_ttl=4000'),
    });
  });

  test('used_memory is what maxmemory limits, and the peak outlives a flush', async () => {
    const { call } = await startTestServer();
    await call('SET', 'k', 'x'.repeat(100_000));
    const used = Number(parseInfo(await call('INFO', 'memory')).used_memory);
    expect(used).toBeGreaterThan(100_000);
    await call('CONFIG', 'SET', 'maxmemory', used - 1);
    expect(await call('SET', 'more', 'v')).toEqual({ error: expect.stringMatching(/^OOM/) });
    await call('CONFIG', 'SET', 'maxmemory', used);
    expect(await call('SET', 'more', 'v')).toBe('OK');
    await call('FLUSHALL');
    const after = parseInfo(await call('INFO', 'memory'));
    expect(Number(after.used_memory)).toBeLessThan(100_000);
    expect(Number(after.used_memory_peak)).toBeGreaterThan(used);
  });
});

test("TIME is the clock's", async () => {
  const { call, clock } = await startTestServer();
  clock.set(1_700_000_000_042);
  expect([await call('TIME'), await call('TIME')]).toEqual(Array(2).fill(['1700000000', '42000']));
});

describe('SHUTDOWN', () => {
  test.each([
    [[], { save: undefined, force: false }],
    [['NOSAVE', 'NOW'], { save: false, force: false }],
    [['save', 'force'], { save: true, force: true }],
  ])('%j stops the server without a reply', async (options, request) => {
    const { call, engine, server } = await startTestServer();
    const requests = [];
    engine.hooks.shuttingDown.add((each) => requests.push(each));
    expect(await call('SHUTDOWN', ...options)).toEqual({ closed: true });
    await server.stopped;
    expect(requests).toEqual([request]);
  });

  test('goes on serving when a feature calls it off', async () => {
    const { call, engine, logLines } = await startTestServer();
    engine.hooks.shuttingDown.add(() => {
      throw new Error('the disk is full');
    });
    expect(await call('SHUTDOWN')).toEqual({ error: 'ERR Errors trying to SHUTDOWN. Check logs.' });
    expect(logLines.at(-1)).toContain('the disk is full');
    expect(await call('PING')).toBe('PONG');
  });
});

test('LOLWUT bounds its picture', async () => {
  const { call } = await startTestServer();
  const lines = (await call('LOLWUT', 1e12, -5)).split('\n');
  expect(lines).toEqual([expect.stringMatching(/^.{200}$/), expect.stringContaining('Redis ver. 8.8.0'), '']);
});

test('COMMAND DOCS spells out arguments as redis-cli needs them', async () => {
  const { call } = await startTestServer();
  const [name, docs] = await call('COMMAND', 'DOCS', 'MEMORY|USAGE');
  expect([name, ...docs.slice(2, 7)]).toEqual(['memory|usage', 'since', '4.0.0', 'group', 'server', 'complexity']);
  expect(docs[8]).toBe('arguments');
  expect(docs[9]).toEqual([
    ['name', 'key', 'type', 'key', 'display_text', 'key', 'key_spec_index', 0],
    ['name', 'count', 'type', 'integer', 'display_text', 'count', 'token', 'SAMPLES', 'flags', ['optional']],
  ]);
});

test.each([
  [['COMMAND', 'DOCS'], 'get'],
  [['LATENCY', 'HISTOGRAM'], 'ping'],
  [['CLIENT', 'LIST', 'ID'], 'own id'],
])('%j answers once for a repeated argument', async (request, argument) => {
  const { call } = await startTestServer();
  await call('PING');
  const word = argument === 'own id' ? await call('CLIENT', 'ID') : argument;
  const reply = await call(...request, word, word, word);
  expect(Array.isArray(reply) ? reply.length / 2 : reply.match(/^id=/gm).length).toBe(1);
});

describe('DEBUG', () => {
  test('is refused by default, also in a transaction', async () => {
    const { call } = await startTestServer();
    await call('MULTI');
    expect(await call('DEBUG', 'SLEEP', 0)).toEqual({ error: expect.stringContaining('DEBUG command not allowed') });
    expect(await call('EXEC')).toEqual({ error: expect.stringMatching(/^EXECABORT/) });
  });

  test('with `local`, is for local clients only', async () => {
    const { call, engine } = await startTestServer({ 'enable-debug-command': 'local' });
    expect(await call('DEBUG', 'SLEEP', 0)).toBe('OK');
    for (const { link } of engine.clients.values()) link.local = false;
    expect(await call('DEBUG', 'SLEEP', 0)).toEqual({ error: expect.stringContaining('DEBUG command not allowed') });
  });

  test('POPULATE stays out of the write log, and refuses what cannot fit', async () => {
    const { call, engine } = await startTestServer(DEBUG);
    const logged = [];
    engine.log.subscribe((commands) => logged.push(commands));
    await call('DEBUG', 'POPULATE', 5);
    expect(await call('DEBUG', 'POPULATE', 1e6, 'p', 1e6)).toEqual({ error: expect.stringContaining('at most') });
    expect([await call('DBSIZE'), logged]).toEqual([5, []]);
  });

  test('OBJECT tells the encoding and idle time without touching the key', async () => {
    const { call, clock } = await startTestServer(DEBUG);
    await call('SET', 'k', 12);
    clock.advance(7000);
    await call('DEBUG', 'OBJECT', 'k');
    expect(await call('DEBUG', 'OBJECT', 'k')).toMatch(/ encoding:int .*lru_seconds_idle:7$/);
  });

  test('LOG writes one line', async () => {
    const { call, logLines } = await startTestServer(DEBUG);
    await call('DEBUG', 'LOG', 'a\nb');
    expect(logLines.at(-1)).toMatch(/ DEBUG LOG: a\\nb\n$/);
  });
});
