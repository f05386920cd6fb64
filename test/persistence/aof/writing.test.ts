import { expect, test, vi } from 'vitest';
import { AofProgress } from '../../../src/persistence/aof/progress.ts';
import { commands, filesIn, folderWith, INCREMENT, MANIFEST, startLogging } from './support.ts';

test('logs changes only, and wraps a unit of several commands', async () => {
  const { call, dir } = await startLogging();
  await call('SET', 'a', 1);
  await call('GET', 'a');
  await call('DEL', 'missing');
  await call('EVAL', "redis.call('INCR','a') redis.call('SELECT',2) redis.call('SET','b','x')", 0);
  await call('EVAL', "redis.set_repl(redis.REPL_REPLICA) redis.call('INCR','a')", 0);
  expect(filesIn(dir)[INCREMENT]).toBe(
    commands('SELECT 0', 'SET a 1', 'MULTI', 'INCR a', 'SELECT 2', 'SET b x', 'EXEC'),
  );
});

test('notes the time when asked to, and reads such a log', async () => {
  const { call, dir, clock, afterCrash } = await startLogging({ 'aof-timestamp-enabled': 'yes' });
  await call('SET', 'a', 1);
  await call('INCR', 'a');
  expect(filesIn(dir)[INCREMENT]).toBe(
    `#TS:${Math.floor(clock.now() / 1000)}\r\n${commands('SELECT 0', 'SET a 1', 'INCR a')}`,
  );
  expect(await (await afterCrash()).call('GET', 'a')).toBe('2');
});

test('under always, clients share one fsync, which precedes their replies', async () => {
  const { connect, disk, engine } = await startLogging({ appendfsync: 'always' });
  const clients = await Promise.all([connect(), connect(), connect()]);
  await Promise.all(clients.map((client) => client.call('PING')));
  const sentBefore = engine.stats.outputBytes;
  const sentAtSync = [];
  vi.spyOn(disk, 'fsyncSync').mockImplementation(() => sentAtSync.push(engine.stats.outputBytes));
  await Promise.all(clients.map((client) => client.call('INCR', 'n')));
  expect(sentAtSync[0]).toBe(sentBefore);
  expect(sentAtSync.length).toBeLessThan(clients.length);
  expect(engine.service(AofProgress)).toMatchObject({ committed: 3, written: 3, synced: 3, usable: true });
});

test('a pipeline with long replies sends none before the fsync', async () => {
  const { call, client, disk, engine } = await startLogging({ appendfsync: 'always' });
  await call('SET', 'long', 'x'.repeat(2 ** 21));
  const sentBefore = engine.stats.outputBytes;
  const sentAtSync = [];
  vi.spyOn(disk, 'fsyncSync').mockImplementation(() => sentAtSync.push(engine.stats.outputBytes));
  client.socket.write(commands('INCR n', 'GET long', 'GET long', 'GET long'));
  expect(await client.read()).toBe(1);
  expect(sentAtSync).toEqual([sentBefore]);
});

test('everysec syncs in the background', async () => {
  const { call, disk, engine } = await startLogging();
  const blocking = vi.spyOn(disk, 'fsyncSync');
  await call('SET', 'a', 1);
  await expect.poll(() => engine.service(AofProgress).synced, { timeout: 10_000 }).toBe(1);
  expect(blocking).not.toHaveBeenCalled();
});

test('a rewrite keeps the writes made meanwhile, and deletes the old files', async () => {
  const { call, client, dir, rewritten, afterCrash } = await startLogging();
  await call('RPUSH', 'list', 'a');
  client.socket.write(commands('BGREWRITEAOF', 'BGREWRITEAOF', 'RPUSH list b'));
  expect(await client.read()).toBe('Background append only file rewriting started');
  expect(await client.read()).toEqual({ error: 'ERR Background append only file rewriting already in progress' });
  await client.read();
  await rewritten();
  expect(filesIn(dir)).toEqual({
    [MANIFEST]: 'file appendonly.aof.2.base.rdb seq 2 type b\nfile appendonly.aof.2.incr.aof seq 2 type i\n',
    'appendonlydir/appendonly.aof.2.base.rdb': expect.stringMatching(/^REDIS/),
    'appendonlydir/appendonly.aof.2.incr.aof': commands('SELECT 0', 'RPUSH list b'),
  });
  expect(await (await afterCrash()).call('LRANGE', 'list', 0, -1)).toEqual(['a', 'b']);
});

test('the folder loads as it is before each step of a rewrite', async () => {
  const { call, dir, disk, rewritten } = await startLogging();
  await call('INCR', 'n');
  const moments = [];
  for (const name of ['rename', 'remove', 'writeSync', 'write']) {
    const original = disk[name].bind(disk);
    disk[name] = (...args) => moments.push(filesIn(dir)) && original(...args);
  }
  await call('BGREWRITEAOF');
  await rewritten();
  expect(moments.length).toBeGreaterThan(7);
  for (const files of moments) {
    const restarted = await startLogging({ dir: folderWith(files) });
    expect(await restarted.call('GET', 'n')).toBe('1');
    expect(Object.keys(filesIn(restarted.dir)).join()).not.toContain('temp-');
  }
});

test.each(['BGREWRITEAOF', 'CONFIG SET appendonly yes'])('%s waits for the end of a transaction', async (line) => {
  const { call, rewritten, afterCrash } = await startLogging({ appendonly: line === 'BGREWRITEAOF' ? 'yes' : 'no' });
  for (const each of ['MULTI', 'INCR n', line, 'INCR n', 'EXEC']) await call(...each.split(' '));
  await rewritten();
  expect(await (await afterCrash()).call('GET', 'n')).toBe('2');
});

test('rewrites by itself once the log has grown', async () => {
  const { call, until, info } = await startLogging({ 'auto-aof-rewrite-min-size': 2000 });
  await call('SET', 'a', 'x'.repeat(1000));
  expect(await info()).toMatchObject({ aof_rewrites: '0' });
  await call('SET', 'a', 'y'.repeat(1000));
  await until({ aof_rewrites: '1', aof_rewrite_in_progress: '0' });
  expect(Number((await info()).aof_current_size)).toBeLessThan(1000);
});

test('switches on and off at run time', async () => {
  const { call, rewritten, afterCrash, engine } = await startLogging({ appendonly: 'no' });
  for (const [setting, kept] of [
    ['yes', '2'],
    ['no', '3'],
    ['yes', '6'],
  ]) {
    await call('INCR', 'n');
    await call('CONFIG', 'SET', 'appendonly', setting);
    await call('INCR', 'n');
    await rewritten();
    expect(engine.log.active).toBe(setting === 'yes');
    expect(await (await afterCrash()).call('GET', 'n')).toBe(kept);
  }
});

test('a shutdown completes a log that is still starting', async () => {
  const { call, server, afterCrash } = await startLogging({ appendonly: 'no', 'rdb-key-save-delay': 10_000_000 });
  await call('MSET', 'a', 1, 'b', 2);
  await call('CONFIG', 'SET', 'appendonly', 'yes');
  await call('SHUTDOWN');
  await server.stopped;
  expect(await (await afterCrash()).call('MGET', 'a', 'b')).toEqual(['1', '2']);
});

test('starts afresh when the data is replaced outside a command', async () => {
  const { call, engine, rewritten, afterCrash } = await startLogging();
  await call('SET', 'old', 1);
  engine.keyspace.adopt(engine.keyspace.createSibling());
  await call('SET', 'new', 1);
  await rewritten();
  expect(await (await afterCrash()).call('KEYS', '*')).toEqual(['new']);
});

test('DEBUG LOADAOF loads the log without adding to it', async () => {
  const { call, dir } = await startLogging();
  await call('EVAL', "redis.call('INCR','n') redis.call('INCR','n')", 0);
  await call('EVAL', "redis.set_repl(redis.REPL_NONE) redis.call('INCR','n')", 0);
  const before = filesIn(dir);
  expect(await call('DEBUG', 'LOADAOF')).toBe('OK');
  expect(await call('GET', 'n')).toBe('2');
  expect(filesIn(dir)).toEqual(before);
});

test('a rewrite waits for a background save', async () => {
  const { call, until } = await startLogging({ 'rdb-key-save-delay': 10_000_000 });
  await call('MSET', 'a', 1, 'b', 2);
  await call('BGSAVE');
  expect(await call('BGREWRITEAOF')).toBe('Background append only file rewriting scheduled');
  await call('CONFIG', 'SET', 'rdb-key-save-delay', 0);
  await call('FLUSHALL');
  await until({ aof_rewrites: '1', aof_rewrite_in_progress: '0', aof_last_bgrewrite_status: 'ok' });
});

// The replies are those of Redis 8.0 and 8.8.
test('during the first rewrite, WAITAOF holds only a client that has written since the log was turned on', async () => {
  const { call, connect } = await startLogging({ appendonly: 'no', 'rdb-key-save-delay': 60_000_000 });
  await call('SET', 'before', 1);
  await call('CONFIG', 'SET', 'appendonly', 'yes');
  expect(await call('WAITAOF', 1, 0, 0)).toEqual([1, 0]);
  await call('SET', 'after', 1);
  expect(await call('WAITAOF', 0, 0, 0)).toEqual([0, 0]);
  expect(await (await connect()).call('WAITAOF', 1, 0, 0)).toEqual([1, 0]);
  await call('CONFIG', 'SET', 'appendonly', 'no');
});

test('a write made while the first rewrite waits for a save is not reported as on disk', async () => {
  const { call, until } = await startLogging({ appendonly: 'no', 'rdb-key-save-delay': 60_000_000 });
  await call('SET', 'before', 1);
  await call('BGSAVE');
  await call('CONFIG', 'SET', 'appendonly', 'yes');
  expect(await call('WAITAOF', 0, 0, 0)).toEqual([0, 0]);
  // FLUSHALL ends the save.
  for (const line of ['MULTI', 'FLUSHALL', 'MSET a 1 b 2', 'EXEC']) await call(...line.split(' '));
  await until({ aof_rewrite_in_progress: '1' });
  expect(await call('WAITAOF', 0, 0, 0)).toEqual([0, 0]);
  await call('CONFIG', 'SET', 'appendonly', 'no');
});
