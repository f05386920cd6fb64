import { expect, test } from 'vitest';
import { startTextServer } from './support.ts';

const set = (key, value, ttl = 0) => `SET ${key} ${ttl} ${value.length}\n${value}\n`;
const CAPACITY = { 'capacity-mb': 1, 'maxmemory-policy': 'allkeys-lru' };

test('carries any bytes, split at every byte', async () => {
  const { talk } = await startTextServer('sized');
  expect(await talk(...'set k 0 4\r\n\0\n\xff\r\r\nGET k\nSET k 0 0\n\nget k\nDEL k\nDEL k\nGET k\n')).toBe(
    'OK\nVALUE 4\n\0\n\xff\r\nOK\nVALUE 0\n\nDELETED 1\nDELETED 0\nNOT_FOUND\n',
  );
});

test('shares large values and deadlines with RESP', async () => {
  const { talk, call } = await startTextServer('sized');
  const value = 'line\r\n'.repeat(100_000);
  expect(await talk(`${set('k', value, 1500)}GET k\n`)).toBe(`OK\nVALUE ${value.length}\n${value}\n`);
  expect([await call('GET', 'k'), await call('PTTL', 'k')]).toEqual([value, 1500]);
});

test('STATS counts what happened', async () => {
  const { talk, clock } = await startTextServer('sized', CAPACITY);
  const large = 'v'.repeat(600_000);
  await talk(`${set('a', large)}${set('b', large)}${set('c', 'v', 5)}GET c\nGET a\n`);
  clock.advance(10);
  const [, json] = /^NOT_FOUND\nSTATS (.*)\n$/.exec(await talk('GET c\nSTATS\n'));
  expect(JSON.parse(json)).toEqual({
    keys: 1,
    bytes: 600_001,
    capacity: 2 ** 20,
    hits: 1,
    misses: 2,
    sets: 3,
    evictions: 1,
    expired: 1,
  });
});

test.for([2 ** 20, 2 ** 21])('a value of %i bytes does not fit in 1 MiB, and costs no key', async (length) => {
  const { talk } = await startTextServer('sized', CAPACITY);
  const replies = await talk(`${set('k', 'old')}${set('k', 'DEL k\n'.repeat(length).slice(0, length))}GET k\n`);
  expect(replies).toMatch(/^OK\nERR .*larger than.*\nVALUE 3\nold\n$/);
});

test('the body of a SET with a bad TTL is skipped', async () => {
  const { talk } = await startTextServer('sized');
  expect(await talk(`${set('k', 'v')}${set('x', 'DEL k', -1)}GET k\n`)).toBe(
    'OK\nERR the TTL must be a whole number, 0 or more\nVALUE 1\nv\n',
  );
});

test.for(['SET x 5', 'SET x 0 five', 'SET x 0 -5', 'SET x y 0 5', 'SET x 0 2', `SET ${'x'.repeat(70_000)} 0 5`])(
  'a SET whose end is unknown closes the connection (%#)',
  async (header) => {
    const { talk, call } = await startTextServer('sized');
    expect(await talk(`${set('k', 'v')}${header}\nDEL k\nDEL k\n`)).toMatch(/^OK\nERR [^\n]+\n$/);
    expect(await call('MGET', 'k', 'x')).toEqual(['v', null]);
  },
);

test('other malformed requests leave the connection open', async () => {
  const { talk } = await startTextServer('sized');
  expect(await talk(`GET\nSTATS now\nPUT k v\nGET ${'k'.repeat(70_000)}\nGET k\n`)).toMatch(
    /^(ERR [^\n]+\n){4}NOT_FOUND\n$/,
  );
});
