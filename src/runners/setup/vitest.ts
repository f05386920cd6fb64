import { Socket } from 'node:net';
import { FileServer } from '../file-server.ts';
import { runnerOptionsOf } from '../options.ts';

/** The last test file of this worker. It is kept on a class of Node's, the one thing that the VM pools' sandboxes share. */
const LAST = Symbol.for('respite-server.vitest');
const worker = Socket as { [LAST]?: { readonly file: FileServer; readonly global: object; readonly key: string } };

/** The variable VITEST would not do, as the processes that a test starts inherit it. */
export const isVitest = (): boolean => '__vitest_worker__' in globalThis;

/** Vitest ends its workers itself, so a server is stopped only when the worker goes on to another sandbox. */
async function serverForThisFile(configured: unknown): Promise<FileServer> {
  const options = runnerOptionsOf(process.env, configured);
  const key = JSON.stringify(options, (_, value) => (typeof value === 'bigint' ? String(value) : value));
  const last = worker[LAST];
  if (last?.global === globalThis && last.key === key) {
    await last.file.beginNextFile();
    return last.file;
  }
  await last?.file.stop();
  const file = await FileServer.start(options);
  worker[LAST] = { file, global: globalThis, key };
  return file;
}

export async function setUpVitest(): Promise<void> {
  const { beforeEach, inject } = await import('vitest');
  const file = await serverForThisFile((inject as (key: string) => unknown)('respite'));
  if (!file.options.resetEachTest) return;
  beforeEach(({ onTestFinished }) => {
    onTestFinished(() => file.endTest());
    return file.beginTest();
  });
}
