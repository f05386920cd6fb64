import { expect, test } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

const MIB = 2 ** 20;

test('no command grows a string beyond proto-max-bulk-len', async () => {
  const { call } = await startTestServer({ 'proto-max-bulk-len': MIB });
  const tooLong = { error: 'ERR string exceeds maximum allowed size (proto-max-bulk-len)' };
  const badOffset = { error: 'ERR bit offset is not an integer or out of range' };
  expect(await call('SETBIT', 'k', MIB * 8 - 1, 1)).toBe(0);
  expect(await call('APPEND', 'k', 'x')).toEqual(tooLong);
  expect(await call('SETRANGE', 'k', MIB - 1, 'xy')).toEqual(tooLong);
  expect(await call('SETBIT', 'k', MIB * 8, 1)).toEqual(badOffset);
  expect(await call('BITFIELD', 'k', 'SET', 'u8', `#${MIB}`, 1)).toEqual(badOffset);
  expect(await call('STRLEN', 'k')).toBe(MIB);
  expect(await call('BITPOS', 'k', 1)).toBe(MIB * 8 - 1);
});

test('a PFADD that meets corrupt runs half way changes nothing', async () => {
  const { call } = await startTestServer();
  // These runs reach the register of "c", but not that of "b".
  const value = `HYLL\x01${'\0'.repeat(11)}\x66\x00`;
  await call('SET', 'h', value);
  expect(await call('PFADD', 'h', 'c', 'b')).toEqual({ error: 'INVALIDOBJ Corrupted HLL object detected' });
  expect(await call('GET', 'h')).toBe(value);
  expect(await call('PFADD', 'h', 'c')).toBe(1);
});

test('PFDEBUG SIMD answers once, where Redis 8.0.2 answers twice', async () => {
  const { call } = await startTestServer();
  expect(await call('PFDEBUG', 'SIMD', 'maybe')).toEqual({ error: 'ERR Argument must be ON or OFF' });
  expect(await call('PFDEBUG', 'SIMD', 'ON')).toBe('disabled');
  expect(await call('EXISTS', 'ON')).toBe(0);
});
