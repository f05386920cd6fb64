import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { Disk } from '../../src/persistence/disk.ts';
import { parseInfo } from '../support/info.ts';
import { freePorts, spawnProgram, startProgram, temporaryFolder } from '../support/program.ts';
import { TestClient } from '../support/test-client.ts';
import { sample, startWithFolder } from './support.ts';

const MISCONF = { error: expect.stringMatching(/^MISCONF /) };
const SLOW = { 'rdb-key-save-delay': 60_000_000 };
const failWith = (message) => () => {
  throw new Error(message);
};

test('a save point needs both its time and its changes', async () => {
  const { call, clock, engine, info, untilInfo } = await startWithFolder({ save: '60 2' });
  const savesAfter = async (seconds, ...keys) => {
    for (const key of keys) await call('SET', key, 1);
    clock.advance(seconds * 1000);
    engine.hooks.tick.run();
    return (await info()).rdb_saves;
  };
  expect(await savesAfter(61, 'a')).toBe('0');
  expect(await savesAfter(0, 'b')).toBe('1');
  await untilInfo({ rdb_bgsave_in_progress: '0', rdb_changes_since_last_save: '0' });
  expect(await call('LASTSAVE')).toBe(Math.floor(clock.now() / 1000));
  expect(await savesAfter(60, 'a', 'b')).toBe('1');
  expect(await savesAfter(1)).toBe('2');
});

test('BGSAVE in a transaction saves all of it', async () => {
  const { call, dir, untilInfo } = await startWithFolder();
  for (const words of [['MULTI'], ['SET', 'a', 1], ['BGSAVE'], ['SET', 'b', 1]]) await call(...words);
  expect(await call('EXEC')).toEqual(['OK', 'Background saving scheduled', 'OK']);
  await untilInfo({ rdb_saves: '1', rdb_bgsave_in_progress: '0' });
  expect(await (await startWithFolder({ dir })).call('DBSIZE')).toBe(2);
});

test('FLUSHALL drops a background save, and empties the file', async () => {
  const { call, dir, info } = await startWithFolder({ save: '3600 1', ...SLOW }, sample('redis-8.0'));
  expect(await call('BGSAVE')).toBe('Background saving started');
  for (const name of ['BGSAVE', 'SAVE'])
    expect(await call(name)).toEqual({ error: 'ERR Background save already in progress' });
  await call('FLUSHALL');
  expect(await info()).toMatchObject({ rdb_bgsave_in_progress: '0', rdb_last_bgsave_status: 'ok' });
  expect(readdirSync(dir)).toEqual(['dump.rdb']);
  expect(await (await startWithFolder({ dir })).call('DBSIZE')).toBe(0);
});

test.each([
  ['write', 'ENOSPC: no space left on device'],
  ['fsync', 'EIO: i/o error'],
  ['rename', 'EIO: i/o error'],
  ['open', 'EROFS: read-only file system'],
])('when %s fails the last file stays and writes are refused, until the disk recovers', async (method, fault) => {
  const rdb = sample('redis-8.0');
  const { call, clock, dir, engine, file, logLines, untilInfo } = await startWithFolder({ save: '3600 1' }, rdb);
  const spy = vi.spyOn(engine.service(Disk), method).mockImplementation(failWith(fault));
  await call('BGSAVE');
  await untilInfo({ rdb_last_bgsave_status: 'err' });
  expect([await call('SET', 'k', 1), await call('PING'), await call('GET', 'text')]).toEqual([
    MISCONF,
    MISCONF,
    'hello',
  ]);
  expect(await call('EVAL', "return redis.call('SET', 'k', 1)", 0)).toEqual(MISCONF);
  expect(logLines.join('')).toContain(`${file}: ${fault}`);
  expect(readdirSync(dir)).toEqual(['dump.rdb']);
  expect(readFileSync(file)).toEqual(rdb);
  await call('CONFIG', 'SET', 'stop-writes-on-bgsave-error', 'no');
  expect(await call('SET', 'k', 1)).toBe('OK');
  await call('CONFIG', 'SET', 'stop-writes-on-bgsave-error', 'yes');
  spy.mockRestore();
  clock.advance(6000);
  await untilInfo({ rdb_last_bgsave_status: 'ok' });
  expect(await call('SET', 'k', 2)).toBe('OK');
});

test('short writes lose nothing, and the file is synced before its rename and the folder after', async () => {
  const { call, dir, digest, engine } = await startWithFolder({}, sample('redis-8.0'));
  const disk = engine.service(Disk);
  const steps = [];
  vi.spyOn(disk, 'writeSync').mockImplementation((fd, bytes) => Disk.prototype.writeSync(fd, bytes.subarray(0, 100)));
  for (const name of ['fsyncSync', 'rename']) {
    vi.spyOn(disk, name).mockImplementation((...args) => steps.push(name) && Disk.prototype[name](...args));
  }
  expect(await call('SAVE')).toBe('OK');
  expect(steps).toEqual(['fsyncSync', 'rename', 'fsyncSync']);
  expect(await (await startWithFolder({ dir })).digest()).toBe(await digest());
});

test('a shutdown that cannot save is called off, unless it is forced', async () => {
  const { call, engine, file } = await startWithFolder({ save: '3600 1' });
  vi.spyOn(engine.service(Disk), 'writeSync').mockImplementation(failWith('ENOSPC'));
  expect(await call('SAVE')).toEqual({ error: 'ERR cannot save the snapshot: ENOSPC' });
  expect(await call('SHUTDOWN')).toEqual({ error: 'ERR Errors trying to SHUTDOWN. Check logs.' });
  expect(await call('SHUTDOWN', 'FORCE')).toEqual({ closed: true });
  expect(existsSync(file)).toBe(false);
});

test('by default the program saves on SIGTERM and starts from that file', async () => {
  const first = await startProgram();
  await first.call('SET', 'k', 'v');
  first.child.kill('SIGTERM');
  await first.exited;
  expect(await (await startProgram([], { dir: first.dir })).call('GET', 'k')).toBe('v');
});

test('a loading server answers LOADING, and a shutdown leaves its file alone', async () => {
  const dir = temporaryFolder();
  const [port] = await freePorts(1);
  writeFileSync(join(dir, 'dump.rdb'), sample('redis-8.0'));
  const { output, exited } = spawnProgram(['--port', port, '--key-load-delay', 60_000_000], { dir });
  await expect.poll(() => output.stdout, { timeout: 10_000 }).toContain('Loading ');
  const client = await TestClient.connect(port);
  expect(await client.call('GET', 'text')).toEqual({ error: 'LOADING Redis is loading the dataset in memory' });
  expect(parseInfo(await client.call('INFO'))).toMatchObject({
    loading: '1',
    loading_total_bytes: `${sample('redis-8.0').length}`,
  });
  client.send('SHUTDOWN', 'SAVE');
  expect((await exited).status).toBe(0);
  expect(readFileSync(join(dir, 'dump.rdb'))).toEqual(sample('redis-8.0'));
});
