import { basename } from 'node:path';
import { FileServer } from '../file-server.ts';
import { runnerOptionsOf } from '../options.ts';
import { joinParent, offerToChildren } from './children.ts';
import { KeepAlive } from './keep-alive.ts';

/** Any use of node:test makes it print a report, so a process that runs no tests must be spared its hooks. */
function runsTests(): boolean {
  const flags = process.execArgv.join(' ');
  if (process.execArgv.includes('--test')) return /-test-isolation[= ]none/.test(flags);
  return process.env.NODE_TEST_CONTEXT !== undefined || /[._-](test|spec)\.\w+$/.test(basename(process.argv[1] ?? ''));
}

async function followTests(file: FileServer): Promise<void> {
  const { after, beforeEach } = await import('node:test');
  const keepAlive = KeepAlive.watching(file);
  beforeEach(({ signal }) => {
    const release = keepAlive.hold();
    // The signal fires however the test ends. `afterEach` is left out for a test that skips itself.
    signal.addEventListener('abort', () => {
      release();
      file.endTest();
    });
    return file.beginTest();
  });
  after(() => keepAlive.finish());
}

/** For node:test, which gives each file a process, and for any other script. */
export async function setUpNode(): Promise<void> {
  if (joinParent()) return;
  const file = await FileServer.start(runnerOptionsOf(process.env));
  offerToChildren(file);
  if (runsTests()) await followTests(file);
}
