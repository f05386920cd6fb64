// Takes docs/console.png, the picture of the console in the README.
import { startServer } from '../src/index.ts';
import { launchChromium } from '../test/browser/chromium.ts';
import { SAMPLE_DATA } from '../test/browser/sample-data.ts';

const server = await startServer({ httpPort: 0 });
const browser = await launchChromium();
try {
  for (const words of SAMPLE_DATA) await server.call(...words);
  const page = await browser.newPage({ viewport: { width: 1200, height: 720 }, deviceScaleFactor: 1.5 });
  await page.goto(`${server.rest?.url}/console#token=${server.rest?.token}`);
  await page.getByTitle('stats:latency').click();
  await page.getByRole('table', { name: 'Samples' }).waitFor();
  await page.locator('.key-detail canvas').waitFor();
  await page.screenshot({ path: 'docs/console.png' });
} finally {
  await browser.close();
  await server.stop();
}
