import { once } from 'node:events';
import { createServer } from 'node:http';
import { RedisStore } from 'connect-redis';
import session from 'express-session';
import { expect, test } from 'vitest';
import { closing, startForLibrary } from './support.ts';

/** A site that counts each visitor's requests. Resolves to a function that makes a visitor. */
async function startSite(store) {
  const sessions = session({ store, secret: 'test', resave: false, saveUninitialized: false });
  const site = createServer((request, response) =>
    sessions(request, response, () => {
      request.session.visits = (request.session.visits ?? 0) + 1;
      response.end(String(request.session.visits));
    }),
  );
  await once(closing(site).listen(0, '127.0.0.1'), 'listening');
  return () => {
    let cookie = '';
    return async () => {
      const response = await fetch(`http://127.0.0.1:${site.address().port}`, { headers: { cookie } });
      cookie = response.headers.get('set-cookie')?.split(';')[0] ?? cookie;
      return Number(await response.text());
    };
  };
}

test('sessions last from one request to the next, until they expire or are cleared', async () => {
  const { nodeRedis, clock } = await startForLibrary();
  const store = new RedisStore({ client: await nodeRedis(), ttl: 60 });
  const newVisitor = await startSite(store);
  const [ann, bob] = [newVisitor(), newVisitor()];
  expect([await ann(), await ann(), await bob()]).toEqual([1, 2, 1]);
  expect((await store.all()).map(({ visits }) => visits).sort()).toEqual([1, 2]);
  clock.advance(40_000);
  expect(await ann()).toBe(3);
  clock.advance(40_000);
  expect([await ann(), await bob()]).toEqual([4, 1]);
  await store.clear();
  expect(await store.length()).toBe(0);
});
