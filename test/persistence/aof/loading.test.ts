import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CommandReader } from '../../../src/persistence/aof/command-reader.ts';
import { formatManifest, parseManifest } from '../../../src/persistence/aof/manifest.ts';
import { DataFileError } from '../../../src/persistence/load.ts';
import { commands, filesIn, folderWith, folderWithLog, INCREMENT, MANIFEST, startLogging } from './support.ts';

const WHOLE = commands('SET n 1');
const TRANSACTION = commands('MULTI', 'INCR n', 'INCR n', 'EXEC');

test.each([1, 9, 15, 40, TRANSACTION.length - 1])('cuts off a transaction torn after %i bytes', async (length) => {
  const tail = TRANSACTION.slice(0, length);
  const { call, dir, logLines, afterCrash } = await startLogging({ dir: folderWithLog(WHOLE + tail) });
  expect(filesIn(dir)).toMatchObject({ [INCREMENT]: WHOLE, [`${INCREMENT}.torn`]: tail });
  expect(logLines.join()).toContain(`Cut ${length} bytes off ${join(dir, INCREMENT)} at offset ${WHOLE.length}`);
  expect(await call('INCR', 'n')).toBe(2);
  expect(await (await afterCrash()).call('GET', 'n')).toBe('2');
});

async function expectRefusal(dir, file, offset, reason, settings = {}) {
  const before = filesIn(dir);
  await expect(startLogging({ dir, ...settings }).then(() => 'started')).rejects.toMatchObject({
    ...{ file: join(dir, file), offset },
    reason: expect.stringContaining(reason),
  });
  expect(filesIn(dir)).toEqual(before);
}

test.each([
  ['SET a b\r\n', 0, '"S" stands where "*" belongs'],
  ['*1\r\n$2\r\nPING\r\n', 10, 'a line end'],
  ['*0\r\n', 0, 'no words'],
  ['*1\r\n$99999999999\r\n', 4, 'too large'],
  [commands('GRAPH.QUERY a b'), 0, '"GRAPH.QUERY" is unknown'],
  [commands('SET a'), 0, 'number of arguments'],
  [commands('SELECT 16'), 0, 'databases'],
  [commands('SHUTDOWN'), 0, 'does not belong'],
  [commands('MULTI', 'MULTI'), commands('MULTI').length, 'inside another'],
])('%j stops the start', (damage, offset, reason) =>
  expectRefusal(folderWithLog(WHOLE + damage + WHOLE), INCREMENT, WHOLE.length + offset, reason),
);

test('a torn end stops the start if it may not be cut, or is not the end of the log', async () => {
  await expectRefusal(folderWithLog('*2\r\n'), INCREMENT, 0, 'aof-load-truncated', { 'aof-load-truncated': 'no' });
  const manifest = 'file a seq 1 type i\nfile b seq 2 type i\n';
  const files = { [MANIFEST]: manifest, 'appendonlydir/a': '*2\r\n' };
  await expectRefusal(folderWith(files), 'appendonlydir/b', 0, 'missing');
  await expectRefusal(folderWith({ ...files, 'appendonlydir/b': '' }), 'appendonlydir/a', 0, 'not the last file');
});

test.each([
  ['', 0, 'no data file'],
  ['file a seq 1\n', 0, 'the line is not'],
  ['file ../a seq 1 type h\n', 0, 'a path'],
  ['file a seq 1 type b\nfile b seq 2 type b\n', 20, 'second base'],
  ['file a seq 2 type i\nfile b seq 1 type i\n', 20, 'do not rise'],
  ['file a seq 1 type i\nfile a seq 1 type h\n', 20, 'twice'],
])('the manifest %j stops the start', (text, offset, reason) =>
  expectRefusal(folderWith({ [MANIFEST]: text }), MANIFEST, offset, reason),
);

test('an annotation over 64 KiB, or a manifest over 1 MiB, stops the start', async () => {
  await expectRefusal(folderWithLog(`${WHOLE}#${'x'.repeat(2 ** 16)}\r\n`), INCREMENT, WHOLE.length, 'an annotation');
  await expectRefusal(folderWith({ [MANIFEST]: '#\n'.repeat(2 ** 19 + 1) }), MANIFEST, 0, 'is larger than');
});

test('a manifest keeps any file name', () => {
  const manifest = [{ name: 'a "b"\né.aof', sequence: 3, type: 'i' }];
  expect(parseManifest('m', formatManifest(manifest))).toEqual(manifest);
});

test.each([{}, { [MANIFEST]: 'file appendonly.aof seq 1 type b\n' }])(
  'moves a single file into the folder',
  async (files) => {
    const { call, dir, afterCrash } = await startLogging({ dir: folderWith({ ...files, 'appendonly.aof': WHOLE }) });
    await call('INCR', 'n');
    expect(Object.keys(filesIn(dir)).sort()).toEqual(['appendonlydir/appendonly.aof', INCREMENT, MANIFEST]);
    expect(await (await afterCrash()).call('GET', 'n')).toBe('2');
  },
);

test('starts from the snapshot file if there is no log, and reads commands after a snapshot', async () => {
  const source = await startLogging({ appendonly: 'no' });
  await source.call('SET', 'n', 5);
  await source.call('SAVE');
  const converted = await source.afterCrash();
  expect(await (await converted.afterCrash()).call('GET', 'n')).toBe('5');
  const dir = folderWith({ 'appendonly.aof': filesIn(source.dir)['dump.rdb'] + TRANSACTION });
  expect(await (await startLogging({ dir })).call('GET', 'n')).toBe('7');
});

test('no key expires during the replay', async () => {
  const dir = folderWithLog(commands('SET a 1 PXAT 5', 'INCR a', 'SET b 1', 'PEXPIREAT b 5', 'INCR b', 'PERSIST b'));
  expect(await (await startLogging({ dir })).call('MGET', 'a', 'b')).toEqual([null, '2']);
});

test('a log reads the same in chunks of any size', () => {
  const log = Buffer.from(`#TS:1\r\n${commands(`SET a ${'x'.repeat(100)}`, 'SET b ')}${TRANSACTION}`);
  for (let size = 1; size <= log.length; size++) {
    const reader = new CommandReader('log', 0);
    const lines = [];
    for (let at = 0; at < log.length; at += size) {
      reader.feed(log.subarray(at, at + size));
      for (let args = reader.next(); args; args = reader.next()) lines.push(args.toArray().join(' '));
    }
    expect([commands(...lines), reader.wholeUpTo]).toEqual([log.toString().slice(7), log.length]);
  }
});

test('a mutated folder loads, or stops the start and stays as it was', async () => {
  const source = await startLogging();
  await source.call('HSET', 'h', 'a', 1);
  await source.call('BGREWRITEAOF');
  await source.rewritten();
  await source.call('EVAL', "redis.call('INCR','n') redis.call('RPUSH','l','a','b')", 0);
  await source.call('SET', 'last', 1);
  const original = filesIn(source.dir);
  const mutation = [fc.constantFrom(...Object.keys(original)), fc.nat(), fc.nat(3), fc.uint8Array({ maxLength: 2 })];
  const property = fc.asyncProperty(...mutation, async (name, place, removed, inserted) => {
    const text = original[name];
    const at = place % text.length;
    const files = {
      ...original,
      [name]: text.slice(0, at) + String.fromCharCode(...inserted) + text.slice(at + removed),
    };
    const dir = folderWith(files);
    const outcome = await startLogging({ dir }).catch((error) => error);
    if (outcome instanceof Error) {
      expect(outcome).toBeInstanceOf(DataFileError);
      expect(filesIn(dir)).toEqual(files);
    } else {
      expect(await outcome.call('HGET', 'h', 'a')).toBe('1');
      await outcome.server.stop();
    }
  });
  await fc.assert(property, { numRuns: 100 });
}, 30_000);

test.each([
  [['SET k v NOVEL'], 'set failed: "ERR syntax error"'],
  [['XADD s NOVEL 1-1 f v'], 'xadd failed: "ERR Invalid stream ID'],
  [['RESTORE k 0 unreadable'], 'restore failed: "ERR DUMP payload'],
  [['MOVE n 99'], 'move failed: "ERR DB index is out of range"'],
  [['MULTI', 'LPUSH n a', 'SET k v NOVEL', 'EXEC'], 'set failed: "ERR syntax error"'],
  [["EVAL redis.call('no.such') 0"], 'eval failed: "ERR Unknown Redis command'],
])('%j would lose data, so it stops the start and changes no file', async (lines, reason) => {
  const dir = folderWithLog(WHOLE + commands(...lines));
  const before = filesIn(dir);
  await expect(startLogging({ dir })).rejects.toThrow(reason);
  expect(filesIn(dir)).toEqual(before);
});

test('a failure that Redis would meet too is logged, and the load goes on', async () => {
  const script = "EVAL redis.call('incr','n');error('late') 0";
  const dir = folderWithLog(WHOLE + commands('LPUSH n a', script, 'MULTI', script, 'INCR n', 'EXEC'));
  const { call, logLines } = await startLogging({ dir });
  expect(await call('GET', 'n')).toBe('4');
  expect(logLines.join()).toMatch(/lpush failed: "WRONGTYPE.*eval failed.*eval failed/s);
});
