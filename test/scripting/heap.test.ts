import { expect, onTestFinished, test, vi } from 'vitest';
import { startProgram } from '../support/program.ts';

const HEAP_IS_FULL = /JavaScript heap is nearly full/;
const PIECES = `local pieces = {('x'):rep(1e6)} for i = 2, 40 do pieces[i] = pieces[1] end`;
/** Lua for a string that is larger than the whole heap. */
const HUGE = `struct.pack(('c0'):rep(40), unpack(pieces))`;

/** A small heap shows with little data what a larger one shows with more. */
async function startWithSmallHeap() {
  vi.stubEnv('NODE_OPTIONS', '--max-old-space-size=32');
  onTestFinished(() => vi.unstubAllEnvs());
  return startProgram(['--save', '', '--loglevel', 'notice', '--busy-reply-threshold', 0]);
}

test('values that are larger than the heap pass through scripts', async () => {
  const { call } = await startWithSmallHeap();
  const run = (script) => call('EVAL', `${PIECES} ${script}`, 0);
  await run(`for i = 1, 250 do redis.call('rpush', 'list', pieces[1]:byte(1, 5000)) end`);
  expect(await run(`return #redis.call('lrange', 'list', 0, -1)`)).toBe(1_250_000);
  expect(await run(`return #string.format('%d' .. ${HUGE}, 2^40)`)).toBe(40e6 + 13);
  const reader = `function() n = n - 1 return n > 0 and piece or nil end`;
  expect(await run(`local n, piece = 400, (' '):rep(1e5) return type(load(${reader}))`)).toBe('function');
  expect(await run(`return select(2, loadstring('\\27' .. ${HUGE}, '=chunk'))`)).toMatch(/^chunk:1: unexpected/);
  expect((await run(`error(${HUGE})`)).error).toMatch(/^ERR user_script:1: xxx/);
  expect((await run(`return _G[${HUGE}]`)).error).toMatch(/nonexistent global/);
  expect(
    await run(`local s, t = ('x'):rep(1e5), {} for i = 1, 400 do t[i] = s end redis.log(0, unpack(t))`),
  ).toBeNull();
}, 60_000);

test('the sources of cached scripts are off the heap', async () => {
  const { call } = await startWithSmallHeap();
  const padding = ' '.repeat(500_000);
  let sha;
  for (let n = 0; n < 80; n++) sha = await call('SCRIPT', 'LOAD', `return ${n}${padding}`);
  expect(await call('EVALSHA', sha, 0)).toBe(79);
}, 60_000);

test('a library whose functions would fill the heap is refused, and the others stay', async () => {
  const { call } = await startWithSmallHeap();
  await call('FUNCTION', 'LOAD', `#!lua name=small\nredis.register_function('one', function() return 1 end)`);
  const library = `#!lua name=large
    local text = '${'x'.repeat(200_000)}'
    for i = 1, 1000 do redis.register_function{function_name = 'f' .. i, callback = function() end, description = text} end`;
  expect((await call('FUNCTION', 'LOAD', library)).error).toMatch(HEAP_IS_FULL);
  expect(await call('FCALL', 'one', 0)).toBe(1);
}, 60_000);
