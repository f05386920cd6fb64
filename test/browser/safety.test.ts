// Every browser test also fails on a request to another host, or on a breach of the policy: see `watch` in support.ts.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { openConsole, textOf } from './support.ts';

/** It has no space, so that it can be a client's name. */
const MARKUP = '<img/src=x/onerror=alert(1)><i/id=planted>&amp;</i>';

/** Another site, on loopback. */
async function startOtherSite() {
  const requests = [];
  const site = createServer((request, response) => {
    requests.push(request.url);
    response.setHeader('Content-Type', 'text/html').end('<!doctype html><title>Another site</title>');
  }).listen(0, '127.0.0.1');
  await once(site, 'listening');
  onTestFinished(() => site.close().closeAllConnections());
  return { url: `http://127.0.0.1:${site.address().port}`, requests };
}

test("markup stays text in a key, a value, a client's name, a command and an error", async () => {
  const data = [
    ['SET', MARKUP, MARKUP],
    ['HSET', `${MARKUP}:hash`, MARKUP, MARKUP],
    ['XADD', `${MARKUP}:stream`, '1-1', MARKUP, MARKUP],
    ['JSON.SET', `${MARKUP}:json`, '$', JSON.stringify({ [MARKUP]: MARKUP })],
  ];
  const options = { slowlogLogSlowerThan: 0 };
  const { server, page, detail, openKey, show, connect, rowsOf, type, button } = await openConsole({ data, options });
  async function expectText(locator, text) {
    await textOf(locator).toContain(text);
    expect(await page.locator('#planted, main img').count()).toBe(0);
  }
  for (const [suffix, text] of Object.entries({
    ':hash': `${MARKUP} ${MARKUP}`,
    ':stream': `${MARKUP} ${MARKUP}`,
    ':json': `${MARKUP} "${MARKUP}"`,
    '': `Edit ${MARKUP}`,
  })) {
    await openKey(MARKUP + suffix);
    await expectText(detail, text);
  }

  server.faults.add({ error: `ERR ${MARKUP}`, command: 'unlink' });
  await button('Delete key').click();
  await button('Delete').click();
  await expectText(page.getByRole('alert'), `ERR ${MARKUP}`);
  await show('control');
  await expectText(rowsOf('Faults in force'), MARKUP);

  await show('live');
  await page.getByText('Listening').waitFor();
  const client = await connect();
  await client.call('CLIENT', 'SETNAME', MARKUP);
  await client.call('ECHO', MARKUP);
  await expectText(page.locator('.lines'), `ECHO ${MARKUP}`);
  await show('charts');
  await expectText(rowsOf('Clients'), MARKUP);
  await expectText(rowsOf('Slow log'), `ECHO ${MARKUP} ${MARKUP}`);
  await show('command-line');
  await expectText(await type(MARKUP), `unknown command '${MARKUP}'`);
  await expectText(await type(`GET ${MARKUP}`), `"${MARKUP}"`);
});

test('a name cannot hide or turn its text, or be taken for a property of an object', async () => {
  const data = [['MSET', 'a\u202eb', 1, 'zero\u200bwidth', 1, '__proto__', 1, 'constructor', 1, '', 1]];
  const { tree } = await openConsole({ data });
  const labels = async () => (await tree.locator('.label').allInnerTexts()).sort();
  await expect
    .poll(labels)
    .toEqual(['""', '__proto__', 'a\\xe2\\x80\\xaeb', 'constructor', 'zero\\xe2\\x80\\x8bwidth']);
});

test('the policy stops markup, scripts and requests that a fault in the page would let through', async () => {
  const site = await startOtherSite();
  const { page, offences } = await openConsole();
  await expect(page.evaluate('document.body.innerHTML = "<b>bold</b>"')).rejects.toThrow('TrustedHTML');
  await expect(page.evaluate('document.createElement("script").src = "/echo/x"')).rejects.toThrow('TrustedScriptURL');
  await expect(page.evaluate(`fetch('${site.url}', { mode: 'no-cors' })`)).rejects.toThrow('Failed to fetch');
  await page.evaluate(`new Image().src = '${site.url}/image'`);
  const breaches = ['connect-src', 'img-src', 'require-trusted-types-for'].map((name) => `breach of ${name}`);
  await expect.poll(() => [...new Set(offences.filter((each) => each.startsWith('breach')))].sort()).toEqual(breaches);
  expect(site.requests).toEqual([]);
  await page.close();
  offences.length = 0;
});

test('a page of another origin can neither frame the console nor send a command, even with the token', async () => {
  const site = await startOtherSite();
  const { server, context } = await openConsole();
  const { url, token } = server.rest;
  const stranger = await context.newPage();
  await stranger.goto(site.url);
  await stranger.evaluate(
    `fetch('${url}/set/k/v?_token=${token}', { method: 'POST', mode: 'no-cors' }).catch(() => {})`,
  );
  const withHeader = `fetch('${url}/set/k/v', { headers: { Authorization: 'Bearer ${token}' } })`;
  await expect(stranger.evaluate(withHeader)).rejects.toThrow('Failed to fetch');
  expect(await server.call('EXISTS', 'k')).toBe(0);

  const refusal = stranger.waitForEvent('console', (message) => message.text().includes('frame-ancestors'));
  await stranger.evaluate(`document.body.innerHTML = '<iframe src="${url}/console"></iframe>'`);
  await refusal;
});

test('the token is asked for, a wrong one shows nothing, and the right one leaves the address', async () => {
  const token = 'a+b/c=%41&d';
  const { server, page, tree } = await openConsole({
    view: '',
    options: { httpToken: token },
    data: [['SET', 'secret', 1]],
  });
  await page.getByLabel('Token').fill('wrong');
  await page.keyboard.press('Enter');
  await textOf(page.getByRole('alert')).toBe('The server refused that token.');
  expect(await page.content()).not.toContain('secret');
  await page.getByLabel('Token').fill(token);
  await page.keyboard.press('Enter');
  await textOf(tree).toContain('secret');

  await page.evaluate('sessionStorage.clear()');
  await page.goto(`${server.rest.url}/console/#token=${encodeURIComponent(token)}`);
  await textOf(tree).toContain('secret');
  expect(page.url()).toBe(`${server.rest.url}/console/`);
  await page.reload();
  await textOf(tree).toContain('secret');
  expect(await page.evaluate('document.cookie + JSON.stringify(localStorage)')).not.toContain(token);
});

test("the page shows no more than the token's user may read", async () => {
  const data = [
    ['MSET', 'public', 'open', 'private', 'hidden'],
    ['ACL', 'SETUSER', 'default', 'resetkeys', '~public'],
  ];
  const { detail, openKey } = await openConsole({ data });
  await openKey('public');
  await textOf(detail).toContain('open');
  await openKey('private');
  await textOf(detail).toMatch(/^private NOPERM [\w ]+$/);
});
