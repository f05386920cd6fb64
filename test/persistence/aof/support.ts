import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { Disk } from '../../../src/persistence/disk.ts';
import { parseInfo } from '../../support/info.ts';
import { temporaryFolder } from '../../support/program.ts';
import { encodeRequest } from '../../support/test-client.ts';
import { startTestServer } from '../../support/test-server.ts';

export const MANIFEST = 'appendonlydir/appendonly.aof.manifest';
export const INCREMENT = 'appendonlydir/appendonly.aof.1.incr.aof';

export const commands = (...lines) => lines.map((line) => encodeRequest(line.split(' ')).toString('latin1')).join('');

export function folderWith(files) {
  const dir = temporaryFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), text, 'latin1');
  }
  return dir;
}

export const folderWithLog = (text) =>
  folderWith({ [MANIFEST]: 'file appendonly.aof.1.incr.aof seq 1 type i\n', [INCREMENT]: text });

export const filesIn = (dir) =>
  Object.fromEntries(
    readdirSync(dir, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name))
      .map((path) => [path.slice(dir.length + 1).replaceAll('\\', '/'), readFileSync(path, 'latin1')]),
  );

export async function startLogging(settings = {}) {
  const dir = settings.dir ?? temporaryFolder();
  const started = await startTestServer({
    appendonly: 'yes',
    'enable-debug-command': 'yes',
    hz: 100,
    ...settings,
    dir,
  });
  const info = async () => parseInfo(await started.call('INFO', 'persistence'));
  const until = (fields) => expect.poll(info, { interval: 5, timeout: 10_000 }).toMatchObject(fields);
  return {
    ...started,
    ...{ dir, info, until },
    disk: started.engine.service(Disk),
    rewritten: () => until({ aof_rewrite_in_progress: '0', aof_rewrite_scheduled: '0' }),
    /** A server on the files as they are now, as if this one had been killed. */
    afterCrash: () => startLogging({ dir: folderWith(filesIn(dir)) }),
  };
}
