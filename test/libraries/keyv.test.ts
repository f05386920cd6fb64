import KeyvRedis from '@keyv/redis';
import Keyv from 'keyv';
import { expect, test } from 'vitest';
import { closing, HOUR, startForLibrary } from './support.ts';

function open({ port }, namespace) {
  const store = new KeyvRedis(`redis://127.0.0.1:${port}`, { connectionTimeout: 20_000 });
  return closing(new Keyv({ store, namespace, useKeyPrefix: false, throwOnErrors: true }), (keyv) => keyv.disconnect());
}

test('values come back until the server expires them', async () => {
  const server = await startForLibrary();
  const keyv = open(server, 'cache');
  const value = { name: 'zażółć', bytes: Buffer.from([0, 255]) };
  await keyv.setMany([
    { key: 'kept', value },
    { key: 'brief', value: 1, ttl: HOUR },
  ]);
  expect(await keyv.getMany(['kept', 'brief', 'missing'])).toEqual([value, 1, undefined]);
  server.clock.advance(HOUR + 1);
  expect(await keyv.hasMany(['kept', 'brief'])).toEqual([true, false]);
  expect([await keyv.delete('kept'), await keyv.delete('kept')]).toEqual([true, false]);
});

test('listing and clearing keep to one namespace', async () => {
  const server = await startForLibrary();
  const [users, pages] = [open(server, 'users'), open(server, 'pages')];
  const entries = Array.from({ length: 300 }, (_, n) => [`user${n}`, n]);
  await users.setMany(entries.map(([key, value]) => ({ key, value })));
  await pages.set('home', 'text');
  const listed = new Map();
  for await (const [key, value] of users.iterator()) listed.set(key, value);
  expect(listed).toEqual(new Map(entries));
  await users.clear();
  expect(await server.call('KEYS', '*')).toEqual(['pages::home']);
});
