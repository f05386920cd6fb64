import { expect, test } from 'vitest';
import { SAMPLE_DATA } from './sample-data.ts';
import { NOON, openConsole, textOf } from './support.ts';

const VIEWS = ['keys', 'live', 'charts', 'command-line', 'control'];

test('Live shows what clients send, filters it, and stops monitoring while it is paused', async () => {
  const { server, page, connect, button } = await openConsole({ view: 'live' });
  const client = await connect();
  const commands = page.locator('.lines .data');
  await page.getByText('Listening').waitFor();
  await client.call('SET', 'greeting', Buffer.from('Grüß "dich"\n'));
  await client.call('PING');
  await textOf(commands).toBe('PING SET greeting "Grüß \\"dich\\"\\n"');
  await page.getByLabel('Filter commands').fill('-greeting');
  await textOf(commands).toBe('PING');

  expect(await server.call('CLIENT', 'LIST')).toContain('flags=O');
  await button('Pause').click();
  await expect.poll(() => server.call('CLIENT', 'LIST')).not.toContain('flags=O');
  await client.call('ECHO', 'missed');
  await button('Resume').click();
  await page.getByText('Listening').waitFor();
  await client.call('ECHO', 'seen');
  await textOf(commands).toBe('ECHO seen PING');
});

test("Charts count the application's commands and not the page's", async () => {
  const { page, connect, rowsOf } = await openConsole({ view: 'charts', options: { slowlogLogSlowerThan: 0 } });
  await textOf(page.getByRole('figure', { name: 'Commands a second' }).locator('b')).toBe('0');
  const client = await connect();
  await client.call('CLIENT', 'SETNAME', 'shop');
  await client.call('SET', 'k', 'v');
  // However a sample cuts them, each command has three hits and a miss.
  const hitRate = async () => {
    await client.call('MGET', 'k', 'k', 'k', 'missing');
    return page.getByRole('figure', { name: 'Hit rate' }).locator('b').innerText();
  };
  await expect.poll(hitRate, { interval: 200 }).toBe('75%');
  await textOf(rowsOf('Clients')).toMatch(/^\d+ 127\.0\.0\.1:\d+ shop MGET 0 0s 0s$/);
  await textOf(rowsOf('Slow log')).toContain('SET k v shop');
  await textOf(rowsOf('Slow log')).not.toContain('INFO');
  expect(await page.locator('.plots canvas').count()).toBe(4);
});

test('the command line completes, hints, recalls, selects and gives up a wait', async () => {
  const { server, page, type } = await openConsole({ view: 'command-line' });
  const prompt = page.getByRole('textbox', { name: 'Command', exact: true });
  await prompt.fill('getde');
  await textOf(page.locator('#hint')).toContain('GETDEL');
  await prompt.press('Tab');
  await textOf(page.locator('#hint')).toContain('GETDEL key Returns');

  await textOf(await type('incrby n 9007199254740993')).toBe('(integer) 9007199254740993');
  await textOf(await type('mget n "no such"')).toBe('1) "9007199254740993" 2) (nil)');
  await textOf(await type('echo "open')).toBe('(error) The quotes do not match.');
  await textOf(await type('multi')).toContain('MULTI is not allowed over HTTP');
  await prompt.press('ArrowUp');
  await expect.poll(() => prompt.inputValue()).toBe('multi');
  await textOf(await type('select 99')).toContain('out of range');
  await textOf(await type('select 2')).toBe('OK');
  await textOf(await type('exists n')).toBe('(integer) 0');

  const blocked = await type('blpop queue 0');
  await expect.poll(() => server.call('INFO', 'clients')).toContain('blocked_clients:1');
  await prompt.press('Escape');
  await textOf(blocked).toBe('(stopped waiting)');
  await expect.poll(() => server.call('INFO', 'clients')).toContain('blocked_clients:0');
});

test('the clock moves, and faults strike the application while the page goes on working', async () => {
  const { server, page, connect, button, rowsOf, show, openKey, detail } = await openConsole({
    view: 'control',
    data: [['SET', 'k', 'kept']],
  });
  await button('+1h').click();
  await textOf(page.locator('.now')).toBe('2026-03-01 13:00:00');
  expect(server.clock.now()).toBe(NOON + 3_600_000);

  await page.getByLabel('Times').fill('1');
  await button('Add fault').click();
  await textOf(rowsOf('Faults in force')).toBe('FAULT ERROR "ERR injected" TIMES 1');
  const client = await connect();
  expect(await client.call('GET', 'k')).toEqual({ error: 'ERR injected' });

  await button('Partition').click();
  await textOf(rowsOf('Faults in force')).toBe('PARTITION');
  await show('keys');
  await openKey('k');
  await textOf(detail).toContain('kept');
  await show('control');
  await button('Clear all').click();
  await page.getByText('No fault is in force').waitFor();
  expect(await client.call('GET', 'k')).toBe('kept');
});

test('every view works on the oldest release, without the control command', async () => {
  const options = { emulate: 'redis-7.2', enableControlCommand: 'no' };
  const { page, show, openKey, detail, type } = await openConsole({ options, data: [['HSET', 'h', 'f', 'v']] });
  await openKey('h');
  await textOf(detail).toContain('Field Value f v');
  await show('live');
  await page.getByText('Listening').waitFor();
  await show('charts');
  await page.getByText('No client is connected').waitFor();
  await page.getByText(/No command has been slow|Took/).waitFor();
  await show('command-line');
  await textOf(await type('ping')).toBe('PONG');
  await show('control');
  await page.getByText('The control command is off').waitFor();
  expect(await page.locator('.failure').allTextContents()).toEqual([]);
});

test('the page says when the server is away, and recovers', async () => {
  const { server, page } = await openConsole({ options: { httpToken: 'lasts-a-restart' } });
  const health = page.locator('.top').getByRole('status');
  await textOf(health).toBe('as Redis 8.8.0');
  await server.stop();
  await textOf(health).toBe('The server did not answer.');
  await server.restart();
  await textOf(health).toBe('as Redis 8.8.0');
});

test('the theme follows the system until the other is chosen', async () => {
  const { page, button } = await openConsole({ tab: { colorScheme: 'dark' } });
  const scheme = () => expect.poll(() => page.evaluate('getComputedStyle(document.body).colorScheme'));
  await scheme().toBe('dark');
  await button('Switch between light and dark').click();
  await expect.poll(() => page.evaluate('localStorage["respite-theme"]')).toBe('light');
  await page.reload();
  await page.getByText('No keys yet').waitFor();
  await scheme().toBe('light');
});

test('in a narrow window a key takes the place of the tree, and no view scrolls sideways', async () => {
  const tab = { viewport: { width: 375, height: 700 } };
  const { page, show, openKey, tree, button, rowsOf } = await openConsole({ data: SAMPLE_DATA, tab });
  const overflow = () =>
    page
      .locator('html, .view, .key-detail')
      .evaluateAll((all) => all.filter((each) => each.scrollWidth > each.clientWidth).length);
  await openKey('queue:orders');
  await rowsOf('Consumer groups').waitFor();
  expect([await tree.isVisible(), await overflow()]).toEqual([false, 0]);
  await button('Back to the keys').click();
  const landmarks = ['.tree', '.empty', 'canvas', '.prompt-line', '.fault'];
  for (const [i, view] of VIEWS.entries()) {
    await show(view);
    await page.locator(`.view.${view} ${landmarks[i]}`).first().waitFor();
    expect(await overflow(), view).toBe(0);
  }
});
