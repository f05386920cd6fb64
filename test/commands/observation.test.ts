import { describe, expect, test } from 'vitest';
import { shownWords } from '../../src/observation/shown-words.ts';
import { Args } from '../../src/resp/args.ts';
import { startTestServer } from '../support/test-server.ts';

async function startMonitored(settings) {
  const started = await startTestServer(settings);
  const monitor = await started.connect();
  await monitor.call('MONITOR');
  /** The requests shown so far, without their times and origins. */
  async function shown() {
    await started.call('ECHO', 'end');
    const requests = [];
    for (;;) {
      const request = (await monitor.read()).replace(/^.*?\] /, '');
      if (request === '"ECHO" "end"') return requests;
      requests.push(request);
    }
  }
  return { ...started, monitor, shown };
}

describe('MONITOR', () => {
  test('shows time, database, address and quoted words', async () => {
    const { call, client, clock, monitor } = await startMonitored();
    clock.set(1_700_000_000_042);
    await call('SELECT', 2);
    await call('set', 'a\r\n"', '\xff');
    const origin = `1700000000.042000 [2 127.0.0.1:${client.socket.localPort}]`;
    expect(await monitor.read()).toBe(`${origin} "SELECT" "2"`);
    expect(await monitor.read()).toBe(`${origin} "set" "a\\r\\n\\"" "\\xff"`);
  });

  test("shows a transaction's commands as they run, and nothing administrative or refused", async () => {
    const { call, shown } = await startMonitored();
    for (const request of ['CONFIG GET hz', 'GET', 'MULTI', 'INCR n', 'EXEC', 'AUTH default pw']) {
      await call(...request.split(' '));
    }
    expect(await shown()).toEqual(['"MULTI"', '"INCR" "n"', '"EXEC"', '"AUTH" "(redacted)" "(redacted)"']);
  });

  test('shows a blocked command once, and a paused one when it runs', async () => {
    const { call, connect, shown, untilWaiting } = await startMonitored();
    const other = await connect();
    other.send('BLPOP', 'q', 0);
    await untilWaiting(1);
    await call('RPUSH', 'q', 'a');
    await call('CLIENT', 'PAUSE', 1000, 'WRITE');
    other.send('INCR', 'n');
    await untilWaiting(1);
    await call('CLIENT', 'UNPAUSE');
    expect(await shown()).toEqual(['"BLPOP" "q" "0"', '"RPUSH" "q" "a"', '"INCR" "n"']);
  });

  test('costs commands nothing once the last monitor has gone', async () => {
    const { engine, monitor } = await startMonitored();
    expect(engine.hooks.afterCommand.active).toBe(true);
    await monitor.close();
    await expect.poll(() => engine.hooks.afterCommand.active).toBe(false);
  });
});

describe('what MONITOR and SLOWLOG show of a request', () => {
  const NO_LIMITS = { words: Infinity, bytesAWord: Infinity, bytes: Infinity };
  const show = (name, request, limits) =>
    shownWords({ command: { name }, args: Args.from(request.split(' ')) }, { ...NO_LIMITS, ...limits }).join(' ');

  test.each([
    ['auth', 'AUTH <user> <pw>'],
    ['hello', 'HELLO 3 auth <user> <pw> SETNAME me'],
    ['hello', 'HELLO AUTH <user> <pw>'],
    ['migrate', 'MIGRATE host 1 auth 0 5 AUTH <pw> COPY'],
    ['migrate', 'MIGRATE host 1 key 0 5 AUTH2 <user> <pw> KEYS a'],
    ['acl|setuser', 'ACL SETUSER <user> <on> <pw>'],
    ['config|set', 'CONFIG SET hz 5 MasterAuth <pw> requirepass <pw> dir requirepass port 1'],
    ['set', 'SET AUTH value'],
  ])('hides the secrets of %s: %s', (name, request) => {
    expect(show(name, request)).toBe(request.replace(/<\w+>/g, '(redacted)'));
  });

  test('stops at a total size', () => {
    expect(show('mset', 'MSET k 0123456789 l v', { bytes: 8 })).toBe(
      'MSET k 012... (7 more bytes) ... (2 more arguments)',
    );
  });
});

describe('SLOWLOG', () => {
  test('keeps the newest entries, with their origin, cut to 32 words of 128 bytes', async () => {
    const { call, client, clock } = await startTestServer({ 'slowlog-log-slower-than': 0, 'slowlog-max-len': 2 });
    clock.set(1_700_000_000_999);
    await call('CLIENT', 'SETNAME', 'me');
    await call('SET', 'k', 'x'.repeat(129));
    await call('DEL', ...Array(32).fill('k'));
    const entry = (id, words) => [
      id,
      1_700_000_000,
      expect.any(Number),
      words,
      `127.0.0.1:${client.socket.localPort}`,
      'me',
    ];
    expect(await call('SLOWLOG', 'GET')).toEqual([
      entry(2, ['DEL', ...Array(30).fill('k'), '... (2 more arguments)']),
      entry(1, ['SET', 'k', `${'x'.repeat(128)}... (1 more bytes)`]),
    ]);
  });

  test('has a blocked command once, when it is answered', async () => {
    const { call, connect, untilWaiting } = await startTestServer({ 'slowlog-log-slower-than': 0 });
    (await connect()).send('BLPOP', 'q', 0);
    await untilWaiting(1);
    await call('RPUSH', 'q', 'a');
    expect((await call('SLOWLOG', 'GET')).map((entry) => entry[3][0])).toEqual(['BLPOP', 'RPUSH']);
  });

  test('ignores what is quicker than its threshold, even if LATENCY records it', async () => {
    const settings = { 'slowlog-log-slower-than': 1e9, 'latency-monitor-threshold': 1, 'enable-debug-command': 'yes' };
    const { call } = await startTestServer(settings);
    await call('DEBUG', 'SLEEP', 0.002);
    expect(await call('LATENCY', 'HISTORY', 'command')).not.toEqual([]);
    expect(await call('SLOWLOG', 'LEN')).toBe(0);
  });
});

describe('LATENCY', () => {
  async function startWithSpikes(spikes) {
    const started = await startTestServer({ 'latency-monitor-threshold': 10_000 });
    for (const [second, milliseconds] of spikes) {
      started.clock.set(second * 1000);
      started.engine.hooks.latency.run('expire-cycle', milliseconds);
    }
    return started;
  }

  test('keeps the worst spike of each second', async () => {
    const { call } = await startWithSpikes([
      [100, 20_000],
      [100, 40_000],
      [100, 30_000],
      [101, 9999],
      [220, 10_000],
    ]);
    expect(await call('LATENCY', 'HISTORY', 'expire-cycle')).toEqual([
      [100, 40_000],
      [220, 10_000],
    ]);
    expect(await call('LATENCY', 'LATEST')).toEqual([['expire-cycle', 220, 10_000, 40_000]]);
    expect(await call('LATENCY', 'DOCTOR')).toContain('expire-cycle: spikes 2, mean 25000 ms, worst ever 40000 ms.');
    expect((await call('LATENCY', 'GRAPH', 'expire-cycle')).split('\n')).toEqual([
      'expire-cycle - high 40000 ms, low 10000 ms (all time high 40000 ms)',
      '-'.repeat(80),
      ...['# ', '# ', '# ', '##', '  ', '20', 'ms', ''],
    ]);
  });

  test('keeps 160 spikes, and the worst ever', async () => {
    const { call } = await startWithSpikes(Array.from({ length: 161 }, (_, second) => [second, 20_000 - second]));
    expect(await call('LATENCY', 'HISTORY', 'expire-cycle')).toHaveLength(160);
    expect(await call('LATENCY', 'LATEST')).toEqual([['expire-cycle', 160, 19_840, 20_000]]);
  });
});

describe('MEMORY', () => {
  test('USAGE and STATS follow the data', async () => {
    const { call } = await startTestServer();
    await call('SET', 'small', 'v');
    await call('RPUSH', 'large', ...Array(1000).fill('x'.repeat(100)));
    expect(await call('MEMORY', 'USAGE', 'small')).toBeLessThan(100);
    const large = await call('MEMORY', 'USAGE', 'large');
    expect(large).toBeGreaterThan(100_000);
    const stats = await call('MEMORY', 'STATS');
    const stat = (name) => stats[stats.indexOf(name) + 1];
    expect(stat('keys.count')).toBe(2);
    expect(stat('total.allocated')).toBeGreaterThan(large);
  });

  test('DOCTOR warns when writes are about to fail', async () => {
    const { call } = await startTestServer({ maxmemory: 100_000 });
    expect(await call('MEMORY', 'DOCTOR')).toBe('No memory problem found.\n');
    await call('SET', 'k', 'x'.repeat(95_000));
    expect(await call('MEMORY', 'DOCTOR')).toContain('writes fail beyond 97.66K');
  });
});
