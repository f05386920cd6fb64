// Measures the console on a large database: how long its user waits, and how long another client does.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'playwright-core';
import { flood, KEY, N, VALUE } from '../bench/support/flood.ts';
import { longestPauseMs } from '../bench/support/gauges.ts';
import { report } from '../bench/support/report.ts';
import { freePorts, HOST, withServer } from '../compat/servers/programs.ts';
import { launchChromium } from '../test/browser/chromium.ts';

const COUNT = 1_000_000;
const RUNS = 3;
const TOKEN = 'a-token-for-measuring';
const LAST_KEY = KEY.replace(N, String(COUNT - 1).padStart(N.length, '0'));

/** Playwright's own waiting looks ever less often, which would add to the time. */
async function until(page: Page, selector: string): Promise<void> {
  const giveUpAt = Date.now() + 60_000;
  while (!(await page.locator(selector).first().isVisible())) {
    if (Date.now() > giveUpAt) throw new Error(`${selector} did not appear`);
    await sleep(10);
  }
}

const stepsAt = (address: string): Record<string, (page: Page) => Promise<unknown>> => ({
  'Nothing, for comparison': () => sleep(2000),
  'From the address to the first keys': (page) => page.goto(address).then(() => until(page, '[role=treeitem]')),
  'The rest of the first batch': (page) => until(page, 'text=Load more'),
  async 'A filter that searches all keys'(page) {
    await page.getByLabel('Filter keys').fill(LAST_KEY);
    await until(page, 'text=/^1 of [\\d,]+ keys$/');
  },
  async 'Opening a hash of a million fields'(page) {
    await page.getByTitle(LAST_KEY).click();
    await until(page, 'tbody tr');
  },
});

async function measure(): Promise<{ step: string; ms: number; pauseMs: number }[]> {
  const [httpPort] = await freePorts(1);
  return withServer({ flags: ['--http-port', String(httpPort), '--http-token', TOKEN] }, async ({ port }) => {
    await flood(port, { step: [['SET', KEY, VALUE]], count: COUNT - 1 });
    await flood(port, { step: [['HSET', LAST_KEY, N, VALUE]], count: COUNT });
    const browser = await launchChromium();
    try {
      const page = await browser.newPage();
      const results = [];
      for (const [step, work] of Object.entries(stepsAt(`http://${HOST}:${httpPort}/console#token=${TOKEN}`))) {
        const startedAt = performance.now();
        const pauseMs = await longestPauseMs(port, () => work(page));
        results.push({ step, ms: performance.now() - startedAt, pauseMs });
      }
      return results;
    } finally {
      await browser.close();
    }
  });
}

const runs: Awaited<ReturnType<typeof measure>>[] = [];
while (runs.length < RUNS) runs.push(await measure());
const median = (i: number, field: 'ms' | 'pauseMs'): number =>
  Math.round(runs.map((run) => run[i][field]).sort((a, b) => a - b)[RUNS >> 1]);
report(
  runs[0].map(({ step }, i) => ({ step, ms: median(i, 'ms'), pauseMs: median(i, 'pauseMs') })),
  { step: 'Step', ms: 'Time (ms)', pauseMs: 'Longest wait of another client (ms)' },
);
