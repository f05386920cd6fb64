import { expect, test } from 'vitest';
import { SAMPLE_DATA } from './sample-data.ts';
import { openConsole, textOf } from './support.ts';

const numbered = (count, prefix) => Array.from({ length: count }, (_, i) => `${prefix}${i}`);
const manyKeys = (count, prefix) => ['MSET', ...numbered(count, prefix).flatMap((key) => [key, 'v'])];

test('every type has a view that shows its value, and looking leaves no trace', async () => {
  const { server, detail, openKey, page, button } = await openConsole({ data: SAMPLE_DATA });
  const lookups = async () => (await server.call('INFO', 'stats')).match(/keyspace_(hits|misses):\d+/g);
  const before = await lookups();
  server.clock.advance(60_000);
  const views = {
    'cache:page:/home': 'Expires in 59m Change TTL Bytes 57 JSON Text Hex Edit { "title": "Home", "visits": 1204,',
    'cache:page:/about': 'Grüße aus den Bergen ⛰',
    'cache:logo': '00000000 89 90 97 9e',
    'user:1': 'code 4711 9m',
    'queue:emails': '1–100 of 250 Index Value 0 welcome-0 1 welcome-1',
    tags: 'winter',
    leaderboard: '0 blue 120 1 green 275.5 2 red 310',
    shelves: '7 tent 8 stove',
    'queue:orders': 'packers worker-1 (3 pending, idle 1m) 3 9',
    'product:1': 'id 9007199254740993',
    'product:vectors': 'backpack 1, 0, 0 {"year":2026}',
    'product:names': 'trail backpack',
    'seen:emails': 'Number of items inserted 1',
    'seen:coupons': 'Number of items inserted 1',
    'stats:clicks': 'Width 100 Depth 4 Count 17',
    'stats:searches': 'tent 40 stove 25 boots 9',
    'stats:basket': 'Observations 100',
    'stats:latency': '2026-03-01 12:00:00.000 1772366400000 42',
    shops: 'Berlin',
  };
  for (const [key, text] of Object.entries(views)) {
    await openKey(key);
    await textOf(detail).toContain(text);
    expect(await page.getByRole('alert').allInnerTexts(), key).toEqual([]);
  }
  await button('Places').click();
  await textOf(detail).toContain('Berlin 13.40500 52.52000');

  expect(server.commands.list()).toEqual([]);
  expect(await lookups()).toEqual(before);
  for (const key of Object.keys(views)) expect(await server.call('OBJECT', 'IDLETIME', key), key).toBe(60);
});

test('the tree follows the database, and filters by name, pattern and type', async () => {
  const { server, page, tree } = await openConsole();
  await page.getByText('No keys yet').waitFor();
  await server.call('MSET', 'job:10', 'a', 'job:9', 'b', 'a[1]', 'c');
  await server.call('SADD', 'jobs', 'x');
  await server.call('EXPIRE', 'jobs', 90);
  const labels = tree.locator('.label');
  await textOf(labels).toBe('job: 9 10 a[1] jobs');
  await textOf(tree.getByTitle('jobs')).toMatch(/^set jobs 1m 30s \d+ B$/);

  for (const [filter, found] of Object.entries({ '[1]': 'a[1]', 'job:?': 'job:9', ob: 'job: 9 10 jobs' })) {
    await page.getByLabel('Filter keys').fill(filter);
    await textOf(labels).toBe(found);
  }
  await page.getByLabel('Type', { exact: true }).selectOption('set');
  await textOf(labels).toBe('jobs');
  await page.getByLabel('Database').selectOption('1');
  await page.getByText('No keys yet').waitFor();
});

test('a large database is loaded in batches, drawn in part, and searched whole', async () => {
  const { page, tree, button } = await openConsole({ data: [manyKeys(15_000, 'key-')] });
  await button('Load more').click();
  await textOf(page.locator('footer span')).toBe('15,000 keys');
  expect(await tree.getByRole('treeitem').count()).toBeLessThan(100);
  await tree.press('End');
  await textOf(tree.locator('.cursor .label')).toBe('key-14999');
  await page.getByLabel('Filter keys').fill('12345');
  await textOf(page.locator('footer span')).toBe('1 of 15,000 keys');
});

test('pages reach every item, and are shorter where the items are large', async () => {
  const members = numbered(250, 'member-');
  const data = [
    ['SADD', 'set', ...members],
    ['RPUSH', 'large', ...Array(20).fill('x'.repeat(300_000))],
  ];
  const { openKey, rowsOf, button, detail } = await openConsole({ data });
  await openKey('set');
  const seen = [];
  for (;;) {
    await textOf(detail.locator('.pager')).toMatch(new RegExp(`^${seen.length + 1}–`));
    seen.push(...(await rowsOf('Members').allInnerTexts()));
    if (await button('Next page').isDisabled()) break;
    await button('Next page').click();
  }
  expect(seen.toSorted()).toEqual(members.toSorted());

  await openKey('large');
  await textOf(detail.locator('.pager')).toBe('1–4 of 20');
  await button('Next page').click();
  await textOf(detail.locator('.pager')).toBe('5–8 of 20');
  await button('Previous page').click();
  await textOf(detail.locator('.pager')).toBe('1–4 of 20');
});

test('a JSON tree shows members of any name', async () => {
  const names = ['a.b', 'say "hi"', "it's", 'back\\slash', '*', '', 'größe', 'two\nlines', '0'];
  const document = `{${names.map((name, i) => `${JSON.stringify(name)}:${i}`)}}`;
  const { openKey, detail } = await openConsole({ data: [['JSON.SET', 'doc', '$', document]] });
  await openKey('doc');
  await textOf(detail.locator('.leaf')).toBe(
    `a.b 0 say "hi" 1 it's 2 back\\slash 3 * 4 "" 5 größe 6 two\\nlines 7 0 8`,
  );
});

test('editing a string changes only what was typed, whatever bytes its key and value have', async () => {
  const key = Buffer.from([0x6b, 0xff, 0]);
  const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  const data = [
    ['SET', key, bytes, 'EX', 100],
    ['SET', 'text', '\ufeffGrüße\n\t"\\n"'],
    ['SET', 'windows', 'a\r\nb'],
  ];
  const { server, page, openKey, button } = await openConsole({ data });
  for (const [shown, [, name, value]] of ['k\\xff\\x00', 'text', 'windows'].map((each, i) => [each, data[i]])) {
    await openKey(shown);
    await button('Edit').click();
    await page.getByRole('textbox', { name: 'Value' }).press('Control+End');
    await page.keyboard.insertText('é');
    await button('Save').click();
    await expect
      .poll(() => server.callBuffer('GET', name))
      .toEqual(Buffer.concat([value, 'é'].map((each) => Buffer.from(each))));
  }
  expect(await server.call('TTL', key)).toBe(100);
});

test('a TTL is set and removed, a bad one is refused, and an open key can expire', async () => {
  const { server, page, openKey, button, detail } = await openConsole({ data: [['SET', 'k', 'v', 'EX', 5]] });
  await openKey('k');
  await button('Change TTL').click();
  await page.getByLabel('Expire in').fill('0');
  await button('Set TTL').click();
  await textOf(page.getByRole('alert')).toContain('“0” is not a duration');
  await button('Never expire').click();
  await textOf(detail).toContain('No TTL');
  await button('Change TTL').click();
  await page.getByLabel('Expire in').fill('1d 1.5h');
  await button('Set TTL').click();
  await expect.poll(() => server.call('TTL', 'k')).toBe(91_800);
  server.clock.advance(91_801_000);
  await textOf(detail).toContain('This key is gone');
});

test('the keyboard alone finds, opens, edits and deletes a key, and reaches every view', async () => {
  const { server, page, tree, detail } = await openConsole({ data: [manyKeys(60, 'user:'), ['SET', 'other', 'v']] });
  const focused = () => page.evaluate('document.activeElement.ariaLabel ?? document.activeElement.textContent');
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  async function tabTo(name, key = 'Tab') {
    for (let left = 15; left > 0 && (await focused()) !== name; left--) await press(key);
    expect(await focused()).toBe(name);
  }
  await textOf(tree.locator('.label')).toBe('user: other');
  await press('/', 'u', 's');
  await textOf(tree.locator('.label')).toBe('user:');
  await press('ArrowDown', 'ArrowRight', 'ArrowDown', 'ArrowDown', 'Enter');
  await textOf(detail).toMatch(/^user:1 .* Edit v$/);

  await tabTo('Edit');
  await press('Enter');
  await expect.poll(focused).toBe('Value');
  await press('Control+a', '4', '2', 'Control+Enter');
  await expect.poll(focused).toBe('Edit');
  expect(await server.call('GET', 'user:1')).toBe('42');

  await tabTo('Delete key', 'Shift+Tab');
  await press('Enter');
  await expect.poll(focused).toBe('Cancel');
  await press('Shift+Tab', 'Enter');
  await expect.poll(focused).toBe('Keys');
  expect(await server.call('EXISTS', 'user:1')).toBe(0);

  const current = page.locator('[aria-current=page]');
  await press('4');
  await expect.poll(focused).toBe('Command');
  await press('Escape');
  for (const [key, title] of Object.entries({ 1: 'Keys', 2: 'Live', 3: 'Charts', 5: 'Time and faults' })) {
    await press(key);
    await textOf(current).toBe(title);
  }
});
