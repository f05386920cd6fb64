import { expect, test } from 'vitest';
import { ScriptCache } from '../../src/scripting/script-cache.ts';
import { startTestServer } from '../support/test-server.ts';

const SMALL = { 'lua-memory-limit': '16mb' };

test.each([
  ['local function f() return 1 + f() end return f()', /stack overflow/],
  ['local function f() assert(pcall(f)) end f()', /C stack overflow/],
  ['local function f() error(select(2, xpcall(function() error() end, f)), 0) end f()', /error in error handling/],
  [`local function f() ('a'):gsub('a', f) end f()`, /C stack overflow/],
  [`return string.rep('a', 300000):find(string.rep('a?', 300000))`, /stack overflow/],
  [`return cmsgpack.unpack(string.rep('\\145', 100000))`, /stack overflow/],
  [`cjson.decode_max_depth(1e6) return cjson.decode(string.rep('[', 1e5))`, /too many nested/],
  ['return unpack({}, -2^31, 2^31 - 1)', /too many results/],
  [`local t = {} for i = 1, 1e9 do t[i] = {i} end`, /lua-memory-limit/],
  [`return string.rep('x', 2^30)`, /lua-memory-limit/],
  [`local t = {string.rep('x', 1e5)} for i = 1, 50 do t = {t, t} end return cjson.encode(t)`, /lua-memory-limit/],
  ['error({})', /^ERR unknown error/],
])('%s gives an error, and cached scripts still run', async (script, error) => {
  const { call } = await startTestServer(SMALL);
  const sha = await call('SCRIPT', 'LOAD', `return redis.call('incr', 'n')`);
  expect((await call('EVAL', script, 0)).error).toMatch(error);
  expect(await call('EVALSHA', sha, 0)).toBe(1);
});

test('an argument or a reply that does not fit is an error', async () => {
  const { call } = await startTestServer(SMALL);
  await call('SETRANGE', 'large', 20e6, 'x');
  expect((await call('EVAL', `return #redis.call('get', 'large')`, 0)).error).toMatch(/lua-memory-limit/);
  expect((await call('EVAL', 'return 1', 0, Buffer.alloc(7e6))).error).toMatch(/lua-memory-limit/);
  await call('CONFIG', 'SET', 'lua-memory-limit', '128mb');
  expect(await call('EVAL', `return #redis.call('get', 'large')`, 0)).toBe(20e6 + 1);
});

test('libraries survive a function that exhausts the memory', async () => {
  const { call } = await startTestServer(SMALL);
  const library = `#!lua name=l\nredis.register_function('rep', function(_, args) return #string.rep('x', args[1]) end)`;
  await call('FUNCTION', 'LOAD', library);
  expect((await call('FCALL', 'rep', 0, 1e8)).error).toMatch(/lua-memory-limit/);
  expect(await call('FCALL', 'rep', 0, 3)).toBe(3);
});

test('a cyclic result ends in errors, however it branches', async () => {
  const { call } = await startTestServer();
  let reply = await call('EVAL', 'local t = {} t[1] = t t[2] = t return t', 0);
  expect(reply[1]).toEqual({ error: 'ERR reached lua stack limit' });
  while (Array.isArray(reply)) [reply] = reply;
  expect(reply).toEqual({ error: 'ERR reached lua stack limit' });
});

test('settings of cjson and the collector last for one script', async () => {
  const { call } = await startTestServer(SMALL);
  await call('EVAL', `cjson.encode_number_precision(1) collectgarbage('stop') collectgarbage('setpause', 1e6)`, 0);
  const script = `for i = 1, 500 do local s = string.rep('x', 1000):rep(100) .. i end return cjson.encode(1234)`;
  expect(await call('EVAL', script, 0)).toBe('1234');
});

test('EVAL keeps its 500 latest scripts, and SCRIPT LOAD all', async () => {
  const { call, client } = await startTestServer();
  const shaOf = (source) => call('EVAL', 'return redis.sha1hex(ARGV[1])', 0, source);
  const shas = [await call('SCRIPT', 'LOAD', 'return -1'), await shaOf('return 0'), await shaOf('return 1')];
  await Promise.all(Array.from({ length: 501 }, (_, n) => client.call('EVAL', `return ${n}`, 0)));
  expect(await call('SCRIPT', 'EXISTS', ...shas)).toEqual([1, 0, 1]);
});

test('Lua is not loaded until a script needs it', async () => {
  const { call, engine } = await startTestServer();
  await call('SCRIPT', 'FLUSH');
  await call('INFO', 'everything');
  expect(engine.service(ScriptCache).holder.current).toBeUndefined();
  await call('EVAL', 'return 1', 0);
  expect(engine.service(ScriptCache).holder.current).toBeDefined();
});

test('a script that has written may pass lua-memory-limit, and the next one may not', async () => {
  const { call } = await startTestServer(SMALL);
  const large = `#cjson.encode(string.rep('x', 1000):rep(20000))`;
  expect(await call('EVAL', `redis.call('set', 'k', 1) return redis.call('incrby', 'k', ${large})`, 0)).toBe(20e6 + 3);
  expect((await call('EVAL', `return ${large}`, 0)).error).toMatch(/lua-memory-limit/);
});

test('SCRIPT DEBUG says that there is no debugger to start', async () => {
  const { call } = await startTestServer();
  for (const mode of ['yes', 'SYNC']) expect((await call('SCRIPT', 'DEBUG', mode)).error).toMatch(/no Lua debugger/);
});
