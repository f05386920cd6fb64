import { expect, test } from 'vitest';
import { startTextServer, utf8 } from './support.ts';

test('serves each request, and nothing after QUIT', async () => {
  const { talk, call } = await startTextServer('line');
  expect(await talk('PUT k v\nGET k\nEXISTS k\nDELETE k\nDELETE k\nGET k\nEXISTS k\nQUIT\nPUT late v\n')).toBe(
    'OK stored\nOK v\nOK 1\nOK deleted\nERROR key not found\nERROR key not found\nOK 0\n',
  );
  expect(await call('DBSIZE')).toBe(0);
});

test('takes requests as people type them, split at every byte', async () => {
  const { talk } = await startTextServer('line');
  expect(await talk(...utf8('\ufeffput\tk  é 010 \r\n\r\n \n Get k\n'))).toBe(utf8('OK stored\nOK é\n'));
});

test('a TTL counts in seconds, and 0 or none clears it', async () => {
  const { talk, call } = await startTextServer('line');
  await talk('PUT a v 7\nPUT b v 7\nPUT b v 0\nPUT c v 7\nPUT c v\nPUT d v 007\n');
  expect(await Promise.all([...'abcd'].map((key) => call('PTTL', key)))).toEqual([7000, -1, -1, 7000]);
});

test.for(
  [
    ['PUT k', 'too few arguments, expected PUT <key> <value> [ttl_seconds]'],
    ['PUT k a b c d', 'too many arguments, expected PUT <key> <value> [ttl_seconds]'],
    ['GET a b', 'too many arguments, expected GET <key>'],
    ['PUT k v -1', 'the TTL must be a whole number, 0 or more'],
    ['PUT k v 1.5', 'the TTL must be a whole number, 0 or more'],
    ['PUT k v 9223372036854775807', "invalid expire time in 'set' command"],
    ['FLUSHALL\0', 'unknown command "FLUSHALL\\x00", expected PUT, GET, DELETE, EXISTS or QUIT'],
    [`GET ${'k'.repeat(257)}`, 'the key is longer than 256 characters'],
    [`PUT k ${utf8('é'.repeat(257))}`, 'the value is longer than 256 characters'],
    [`PUT k ${'v'.repeat(200_000)}`, 'the request line is longer than 64 KiB'],
  ].map(([request, cause]) => ({ request, cause })),
)('refuses with $cause, and goes on', async ({ request, cause }) => {
  const { talk } = await startTextServer('line');
  expect(await talk(`${request}\nEXISTS k\n`)).toBe(`ERROR ${cause}\nOK 0\n`);
});

test('limits count characters, not bytes', async () => {
  const { talk } = await startTextServer('line');
  const word = utf8('🙂'.repeat(256));
  expect(await talk(`PUT ${word} ${word}\nGET ${word}\n`)).toBe(`OK stored\nOK ${word}\n`);
});

test('a value with a line break, or of another type, gets an error line', async () => {
  const { talk, call } = await startTextServer('line');
  await call('MSET', 'lf', `${'a'.repeat(300)}\nOK 1`, 'cr', 'a\r', 'spaced', 'a b');
  await call('RPUSH', 'list', 'a');
  const broken = 'ERROR the value holds a line break, which this protocol cannot carry\n';
  expect(await talk('GET lf\nGET cr\nGET spaced\nGET list\n')).toBe(
    `${broken}${broken}OK a b\nERROR WRONGTYPE Operation against a key holding the wrong kind of value\n`,
  );
});

test('GET counts as use, and EXISTS does not', async () => {
  const { talk, call } = await startTextServer('line', { 'max-keys': 3, 'maxmemory-policy': 'allkeys-lru' });
  await talk('PUT a 1\nPUT b 2\nPUT c 3\nGET a\nEXISTS b\nPUT d 4\n');
  expect(await call('MGET', 'a', 'b', 'c', 'd')).toEqual(['1', null, '3', '4']);
});

test('a request that was cut short is not run', async () => {
  const { talk, call } = await startTextServer('line');
  expect(await talk('PUT user v\nDELETE user')).toBe(
    'OK stored\nERROR the request is incomplete: it must end with a line break\n',
  );
  expect(await call('GET', 'user')).toBe('v');
});

test('a key or value may look like a part of HTTP', async () => {
  const { talk } = await startTextServer('line');
  expect(await talk('PUT version HTTP/1.1\nPUT /path v\n')).toBe('OK stored\nOK stored\n');
});
