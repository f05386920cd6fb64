import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { TestClient } from '../support/test-client.ts';
import { launchChromium } from './chromium.ts';

// The page under test is the one that the package carries.
const { startServer } = createRequire(import.meta.url)(resolve('dist/index.cjs'));

export const NOON = Date.UTC(2026, 2, 1, 12);

let browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

/** The text of all that the locator finds, with each run of white space as one space. */
export const textOf = (locator) =>
  expect.poll(async () => (await locator.allInnerTexts()).join(' ').replace(/\s+/g, ' ').trim());

/** Notes what no test may cause: an exception, a breach of the policy, or a request that gives something away. */
async function watch(page, { url, token }) {
  const offences = [];
  page.on('pageerror', (error) => offences.push(`exception: ${error.message}`));
  page.on('request', (request) => {
    if (new URL(request.url()).origin !== url) offences.push(`request to ${request.url()}`);
    if (request.url().split('#')[0].includes(token) || request.headers().referer) offences.push('leak');
  });
  await page.exposeFunction('noteBreach', (directive) => offences.push(`breach of ${directive}`));
  await page.addInitScript("addEventListener('securitypolicyviolation', (e) => noteBreach(e.effectiveDirective))");
  return offences;
}

/** A server with a frozen clock and `data`, and its console in a new tab. The test fails if `offences` ends up with any. */
export async function openConsole({ data = [], view = 'keys', options = {}, tab = {} } = {}) {
  const server = await startServer({ httpPort: 0, enableControlCommand: 'yes', ...options });
  onTestFinished(() => server.stop());
  server.clock.freeze(NOON);
  for (const words of data) await server.call(...words);

  const context = await browser.newContext({ timezoneId: 'UTC', viewport: { width: 1200, height: 900 }, ...tab });
  context.setDefaultTimeout(30_000);
  const page = await context.newPage();
  const offences = await watch(page, server.rest);
  onTestFinished(async () => {
    await context.close();
    expect(offences).toEqual([]);
  });
  const response = await page.goto(`${server.rest.url}/console${view ? `#token=${server.rest.token}` : ''}`);
  const show = (id) => page.locator(`nav a[href="#${id}"]`).click();
  if (view) await show(view);

  const detail = page.getByRole('article', { name: 'Key' });
  const tree = page.getByRole('tree');
  return {
    ...{ server, context, page, response, offences, show, detail, tree },
    connect: () => TestClient.connect(server.port),
    button: (name) => page.getByRole('button', { name, exact: true }),
    rowsOf: (name) => page.getByRole('table', { name, exact: true }).locator('tbody tr'),
    async openKey(name) {
      await tree.getByTitle(name, { exact: true }).click();
      await textOf(detail.locator('header h2')).toBe(name);
    },
    /** Runs a line on the command line, and returns the locator of its reply. */
    async type(line) {
      const replies = page.getByRole('log').locator('pre');
      const before = await replies.count();
      await page.getByRole('textbox', { name: 'Command', exact: true }).fill(line);
      await page.keyboard.press('Enter');
      await replies.nth(before).waitFor();
      return replies.nth(before);
    },
  };
}
