import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { viewOf } from '../../src/bytes/slice.ts';
import { Crc64 } from '../../src/rdb/crc64.ts';
import { parseInfo } from '../support/info.ts';
import { temporaryFolder } from '../support/program.ts';
import { startTestServer } from '../support/test-server.ts';

export const sample = (name) => readFileSync(new URL(`samples/${name}.rdb`, import.meta.url));

/** Numbers are bytes, and strings latin1. */
export const bytes = (...parts) =>
  Buffer.concat(parts.map((part) => (typeof part === 'number' ? Buffer.of(part) : Buffer.from(part, 'latin1'))));

export function withChecksum(body) {
  const checksum = Buffer.alloc(8);
  checksum.writeBigUInt64LE(new Crc64().update(viewOf(body), 0, body.length).value);
  return Buffer.concat([body, checksum]);
}

/** A server with DEBUG and a folder of its own, which holds `rdb` as its snapshot file if that is given. */
export async function startWithFolder(settings = {}, rdb = undefined) {
  const dir = settings.dir ?? temporaryFolder();
  const file = join(dir, 'dump.rdb');
  if (rdb) writeFileSync(file, rdb);
  const server = await startTestServer({ dir, 'enable-debug-command': 'yes', ...settings });
  const info = async () => parseInfo(await server.call('INFO', 'persistence'));
  return {
    ...{ ...server, dir, file, info },
    digest: () => server.call('DEBUG', 'DIGEST'),
    untilInfo: (fields) => expect.poll(info, { interval: 2, timeout: 10_000 }).toMatchObject(fields),
  };
}
