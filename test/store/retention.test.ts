import { expect, onTestFinished, test, vi } from 'vitest';
import { Random } from '../../src/base/random.ts';
import { Slice } from '../../src/bytes/slice.ts';
import { Deadlines } from '../../src/store/deadlines.ts';
import { MemberTable } from '../../src/types/shared/member-table.ts';
import { startTestServer } from '../support/test-server.ts';

const LARGE = 'x'.repeat(300_000);

test('a large collection is let go as soon as its key is deleted or replaced', async () => {
  const { call, engine } = await startTestServer();
  await call('SADD', 'source', LARGE);
  for (let i = 0; i < 5; i++) await call('SUNIONSTORE', 'copy', 'source');
  await call('RENAME', 'copy', 'renamed');
  await call('DEL', 'source', 'renamed');
  expect(engine.keyspace.state.storage.warm.length).toBe(0);
});

test('small and large members that come and go leave no chunk behind', () => {
  const table = new MemberTable(new Random(1));
  for (let i = 0; i < 50; i++) {
    for (const value of ['small', LARGE]) table.remove(table.findOrAdd(Slice.from('m'), Slice.from(value)));
  }
  expect(table.bytes).toBeLessThan(2000);
});

test('a member for which there is no memory leaves no trace', () => {
  const table = new MemberTable(new Random(1));
  const allocate = vi.spyOn(Buffer, 'allocUnsafeSlow').mockImplementationOnce(() => {
    throw new RangeError('Array buffer allocation failed');
  });
  onTestFinished(() => allocate.mockRestore());
  expect(() => table.findOrAdd(Slice.from('m'))).toThrow('allocation failed');
  expect(table.nextId(0)).toBe(0);
});

const TARGET = 't'.repeat(700);

test.each([
  ['RENAME', 'medium', TARGET],
  ['COPY', 'medium', TARGET, 'REPLACE'],
  ['COPY', 'large', TARGET, 'REPLACE'],
  ['SUNIONSTORE', TARGET, 'set'],
  ['SET', TARGET, 'x'.repeat(7000)],
])('%s (case %#) keeps its target when the process can get no memory', async (...request) => {
  const { call } = await startTestServer();
  const old = 'o'.repeat(500);
  await call('MSET', 'medium', 'm'.repeat(3000), 'large', LARGE, TARGET, old);
  await call('SADD', 'set', 'a');
  const { allocUnsafeSlow } = Buffer;
  const allocate = vi.spyOn(Buffer, 'allocUnsafeSlow').mockImplementation((bytes) => {
    if (bytes < 100_000) return allocUnsafeSlow(bytes);
    throw new RangeError('Array buffer allocation failed');
  });
  onTestFinished(() => allocate.mockRestore());
  expect((await call(...request)).error).toMatch(/^OOM/);
  expect([await call('GET', TARGET), await call('DBSIZE')]).toEqual([old, 4]);
});

test('many extended deadlines are sorted within the time budget, and only once they would have been due', () => {
  const deadlines = new Deadlines();
  for (let id = 1; id <= 10_000; id++) deadlines.add(id, 100);
  for (let id = 1; id <= 10_000; id++) deadlines.change(id, 200 + id);
  const expire = vi.fn();
  expect([deadlines.firstDue(50), deadlines.sweep(50, 0, expire), deadlines.heap.floor]).toEqual([0, true, 100]);
  expect([deadlines.sweep(150, 0, expire), deadlines.heap.floor]).toEqual([false, 100]);
  expect([deadlines.sweep(150, Infinity, expire), deadlines.heap.floor]).toEqual([true, 201]);
  expect(expire).not.toHaveBeenCalled();
});

test('a value keeps its bytes when the buffers of removed and renamed values are used again', async () => {
  const { call } = await startTestServer();
  const [a, b, c] = [...'abc'].map((letter) => letter.repeat(20_000));
  await call('MSET', 'kept', a, 'gone', b);
  await call('RPUSH', 'list', a);
  await call(
    'EVAL',
    `redis.call('rename', 'kept', 'moved') redis.call('rename', 'gone', 'x') redis.call('del', 'x')`,
    0,
  );
  await call('LMOVE', 'list', 'list2', 'LEFT', 'LEFT');
  await call('MSET', 'first', b, 'second', c, 'third', b);
  await call('RPUSH', 'list', c);
  const values = [...(await call('MGET', 'moved', 'first', 'second', 'third')), await call('LPOP', 'list2')];
  expect(values.map((value) => [...new Set(value)].join(''))).toEqual(['a', 'b', 'c', 'b', 'a']);
});

test('a capped stream holds little more than its entries, however many have passed through', async () => {
  const { call } = await startTestServer();
  const script = `for i = 1, ARGV[1] do redis.call('XADD', 's', 'MAXLEN', 2000, '*', 'f', string.format('%099d', i)) end`;
  expect(await call('EVAL', script, 0, 30_000)).toBe(null);
  const entries = await call('XRANGE', 's', '-', '+');
  expect(entries.map(([, [, value]]) => Number(value))).toEqual(Array.from({ length: 2000 }, (_, at) => 28_001 + at));
  expect(await call('MEMORY', 'USAGE', 's')).toBeLessThan(2000 * 100 * 1.6);
});
