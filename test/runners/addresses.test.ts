import { expect, test } from 'vitest';
import { currentServer } from '../../src/embedded/current-server.ts';
import { isAmong, redirectedBy } from '../../src/runners/addresses.ts';
import { runnerOptionsOf } from '../../src/runners/options.ts';

const redirects = (destination, option) => isAmong(redirectedBy(option), destination);

test.each([
  ...[undefined, null, '', 'localhost', 'LOCALHOST', 'localhost.', 'app.localhost', 'ip6-localhost'],
  ...['127.0.0.1', '127.8.9.10', '127.1', '0.0.0.0'],
  ...['::1', '::', '0:0:0:0:0:0:0:1', '::1%lo', '::ffff:127.0.0.1'],
])('port 6379 of %j is redirected, and no other port', (host) => {
  expect([6379, '6379', 6380, undefined].map((port) => redirects({ host, port }))).toEqual([true, true, false, false]);
  expect(redirects({ host, port: 6379 }, false)).toBe(false);
});

test.each([
  ...['redis', 'example.com', 'localhost.example.com', 'notlocalhost', '127.0.0.1.example.com', 'no such host'],
  ...['128.0.0.1', '192.0.2.1', '::2', '2001:db8::1', '::ffff:192.0.2.1', '::ffff:7.240.0.1', 5],
])('port 6379 of %j is left alone', (host) => {
  expect(redirects({ host, port: 6379 })).toBe(false);
});

test('a Unix socket is left alone', () => {
  expect(redirects({ path: '/run/redis.sock', port: 6379 })).toBe(false);
});

test('a list names more addresses', () => {
  const more = ['redis', 'Cache.Internal:7000', 'localhost:6380', '[2001:db8::1]:7001'];
  const hits = (...pairs) => pairs.map(([host, port]) => redirects({ host, port }, more));
  expect(hits(['redis', 6379], ['cache.internal', 7000], ['::1', 6380], ['2001:DB8:0::1', 7001])).not.toContain(false);
  expect(hits(['127.0.0.1', 6379], ['redis', 7000], ['cache.internal', 6379])).toEqual([true, false, false]);
});

test("a runner's options override those of the variable", () => {
  const env = { RESPITE_OPTIONS: '{"maxKeys":1,"redirect":false}' };
  expect(runnerOptionsOf(env, { maxKeys: 2 })).toEqual({ maxKeys: 2, redirect: false });
  expect(runnerOptionsOf({ RESPITE_OPTIONS: '' })).toEqual({});
});

test.each([
  [{ redirect: 'redis:6379' }, "redirect must be a boolean or a list of addresses such as ['redis:6379']"],
  ...['redis://redis', 'redis:0', 'redis:65536', '::1', '[x]', '', 6379].map((each) => [
    { redirect: [each] },
    'redirect must be',
  ]),
  [{ resetEachTest: 'yes' }, "resetEachTest must be a boolean, not 'yes'"],
  [{ port: false }, 'port must be a number'],
  [[], 'must be an object of options'],
  [null, 'must be an object of options'],
])('the options %j are refused', (options, message) => {
  expect(() => runnerOptionsOf({}, options)).toThrow(message);
  expect(() => runnerOptionsOf({ RESPITE_OPTIONS: JSON.stringify(options) })).toThrow(message);
});

test('a variable that is no JSON is named', () => {
  expect(() => runnerOptionsOf({ RESPITE_OPTIONS: 'emulate=valkey-9.1' })).toThrow('RESPITE_OPTIONS must be JSON');
});

test('without the line, currentServer says what it is', () => {
  expect(currentServer).toThrow("setupFiles: ['respite-server/setup']");
});
