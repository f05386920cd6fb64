import { expect, test } from 'vitest';
import { Lua } from '../../src/scripting/lua/lua.ts';
import { startTestServer } from '../support/test-server.ts';

const STRING_HASH = 8;

test('pairs walks keys of up to 512 bytes in the order that Redis 8.0 has', async () => {
  const { call } = await startTestServer();
  const script = `
    local lengths, order = {}, {}
    for _, n in ipairs{1, 5, 31, 32, 33, 64, 100, 255, 511, 512} do lengths[string.rep('k', n)] = n end
    for _, n in pairs(lengths) do order[#order + 1] = n end
    return order`;
  expect(await call('EVAL', script, 0)).toEqual([5, 512, 255, 511, 31, 33, 64, 1, 100, 32]);
});

test.each([512, 513, 519, 520, 521, 4096])('every byte of a string of %i counts for its hash', (length) => {
  const lua = new Lua(() => 2 ** 26);
  const buckets = new Set();
  const hashes = new Set();
  for (let at = 0; at < length; at++) {
    lua.pushText('y'.padStart(at + 1, 'x').padEnd(length, 'x'));
    const hash = lua.view.getInt32(lua.pointer(-1) + STRING_HASH, true);
    hashes.add(hash);
    buckets.add(hash & 255);
    lua.pop();
  }
  expect(hashes.size).toBe(length);
  expect(buckets.size).toBeGreaterThan(200);
});
