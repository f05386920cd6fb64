const { currentServer } = require('respite-server');
const { agent } = require('supertest');
const app = require('./app');

async function loggedIn() {
  const browser = agent(app);
  await browser.post('/login/alice').expect(204);
  return browser;
}

test('a login is kept in Redis', async () => {
  const browser = await loggedIn();
  await browser.get('/me').expect(200, { user: 'alice' });
  expect(await currentServer().call('KEYS', '*')).toEqual([expect.stringMatching(/^sess:/)]);
});

test('a visitor costs no key', async () => {
  await agent(app).get('/me').expect(401);
  expect(await currentServer().call('DBSIZE')).toBe(0);
});

test('a session ends after half an hour of silence', async () => {
  const browser = await loggedIn();
  currentServer().clock.advance(31 * 60_000);
  await browser.get('/me').expect(401);
});

test('a failure of Redis logs nobody out', async () => {
  const browser = await loggedIn();
  currentServer().faults.add({ command: 'GET', error: 'LOADING Redis is loading the dataset in memory', times: 1 });
  await browser.get('/me').expect(503);
  await browser.get('/me').expect(200);
});
