import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser'];
const FIXED_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

function findChromium() {
  const { CHROMIUM, PATH = '' } = process.env;
  const onPath = NAMES.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name)));
  const found = CHROMIUM || [...onPath, ...FIXED_PLACES, chromium.executablePath()].find(existsSync);
  if (!found) throw new Error('No Chromium or Chrome is installed. Install one, or set CHROMIUM to its program.');
  return found;
}

/** Starts the installed browser. Nothing is downloaded, and no name resolves, so it reaches only loopback. */
export const launchChromium = () =>
  chromium.launch({
    executablePath: findChromium(),
    args: ['--no-proxy-server', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
