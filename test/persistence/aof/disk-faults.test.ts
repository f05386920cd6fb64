import { constants } from 'node:os';
import { expect, test, vi } from 'vitest';
import { commands, filesIn, INCREMENT, startLogging } from './support.ts';

const MISCONF = { error: expect.stringMatching(/^MISCONF Errors writing to the AOF file: /) };

function noSpace() {
  throw Object.assign(new Error('ENOSPC: no space left on device'), { errno: -constants.errno.ENOSPC });
}

test('a partial write is cut back, writes are refused, and nothing is lost once there is room', async () => {
  const { call, disk, dir, until, afterCrash } = await startLogging();
  await call('INCR', 'n');
  const write = disk.writeSync.bind(disk);
  const full = vi
    .spyOn(disk, 'writeSync')
    .mockImplementation((fd, bytes) => write(fd, bytes.subarray(0, 5)) && noSpace());
  expect(await call('INCR', 'n')).toBe(2);
  expect(await call('INCR', 'n')).toEqual(MISCONF);
  expect(await call('EVAL', "return redis.call('INCR','n')", 0)).toEqual(MISCONF);
  expect(await call('GET', 'n')).toBe('2');
  expect(await call('SHUTDOWN')).toEqual({ error: expect.stringContaining('SHUTDOWN') });
  expect(filesIn(dir)[INCREMENT]).toBe(commands('SELECT 0', 'INCR n'));
  full.mockRestore();
  await until({ aof_last_write_status: 'ok' });
  expect(await call('INCR', 'n')).toBe(3);
  expect(await (await afterCrash()).call('GET', 'n')).toBe('3');
});

test.each(['writeSync', 'fsyncSync'])('under always, a write is not acknowledged if %s fails', async (method) => {
  const { call, connect, disk, until, afterCrash } = await startLogging({ appendfsync: 'always' });
  const [writer, waiter] = [await connect(), await connect()];
  waiter.send('BLPOP', 'list', 0);
  await expect.poll(() => call('INFO', 'clients')).toContain('blocked_clients:1');
  const failing = vi.spyOn(disk, method).mockImplementation(noSpace);
  expect(await writer.call('RPUSH', 'list', 'a', 'b')).toEqual({ closed: true });
  expect(await waiter.read()).toEqual({ closed: true });
  expect(await call('RPUSH', 'list', 'c')).toEqual(MISCONF);
  failing.mockRestore();
  await until({ aof_last_write_status: 'ok' });
  expect(await (await afterCrash()).call('LRANGE', 'list', 0, -1)).toEqual(['b']);
});

test('a failed background fsync leads to a rewrite', async () => {
  const { call, disk, until, logLines } = await startLogging();
  vi.spyOn(disk, 'fsync').mockRejectedValueOnce(new Error('EIO: i/o error'));
  await call('INCR', 'n');
  await until({ aof_rewrites: '1', aof_rewrite_in_progress: '0', aof_last_write_status: 'ok' });
  expect(logLines.join()).toContain('EIO');
});

test.each(['write', 'fsync', 'rename'])('a rewrite whose %s fails leaves a whole log', async (method) => {
  const { call, disk, dir, until, afterCrash } = await startLogging({ appendfsync: 'no' });
  await call('INCR', 'n');
  const failing = vi.spyOn(disk, method).mockImplementation(noSpace);
  await call('BGREWRITEAOF');
  await until({ aof_last_bgrewrite_status: 'err' });
  expect(await call('INCR', 'n')).toBe(2);
  expect(await (await afterCrash()).call('GET', 'n')).toBe('2');
  failing.mockRestore();
  await call('BGREWRITEAOF');
  await until({ aof_last_bgrewrite_status: 'ok' });
  expect(Object.keys(filesIn(dir))).toHaveLength(3);
});

test('switching on is refused if no file can be made, and tried again if the base fails', async () => {
  const { call, disk, clock, until, rewritten, afterCrash } = await startLogging({ appendonly: 'no' });
  vi.spyOn(disk, 'makeFolder').mockImplementationOnce(noSpace);
  expect(await call('CONFIG', 'SET', 'appendonly', 'yes')).toEqual({ error: expect.stringContaining('ENOSPC') });
  await until({ aof_enabled: '0' });
  vi.spyOn(disk, 'write').mockImplementationOnce(noSpace);
  expect(await call('CONFIG', 'SET', 'appendonly', 'yes')).toBe('OK');
  await until({ aof_rewrite_scheduled: '1' });
  await call('INCR', 'n');
  clock.advance(60_000);
  await rewritten();
  expect(await (await afterCrash()).call('GET', 'n')).toBe('1');
});
