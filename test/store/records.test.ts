import { describe, expect, test } from 'vitest';
import { Random } from '../../src/base/random.ts';
import { Slice } from '../../src/bytes/slice.ts';
import { ArenaFullError } from '../../src/store/arena.ts';
import { HAS_DEADLINE, HAS_OBJECT, MAX_INLINE_BYTES, MAX_TABLES, Records, TAG_COUNT } from '../../src/store/records.ts';
import { startTestServer } from '../support/test-server.ts';

const NOW = 1_800_000_000;
const DAY = 86_400;

// Each list has the values on both sides of a limit of the short header.
const IDS = [1, 2 ** 23 - 1, 2 ** 23, 2 ** 23 + 1, 2 ** 29 - 1];
const TABLES = [0, 0, 0, 1, MAX_TABLES - 1];
const KEY_LENGTHS = [0, 1, 16, 63, 64, 200_000];
const VALUE_LENGTHS = [0, 1, 32, 247, 255, 256, MAX_INLINE_BYTES];
const TIMES = [NOW, NOW + 1, NOW + 2 ** 18 - 2, NOW + 2 ** 18 - 1, NOW + 400 * DAY, NOW - 1, 0];

function read(records, entry) {
  return {
    id: records.id(entry),
    table: records.table(entry),
    tag: records.tag(entry),
    key: records.key(entry, new Slice()).toString(),
    value: records.value(entry, new Slice()).toString(),
    usedAt: records.usedAt(entry),
    hasDeadline: records.has(entry, HAS_DEADLINE),
    hasObject: records.has(entry, HAS_OBJECT),
  };
}

function write(records, { id, table, tag, key, value, usedAt, hasDeadline, hasObject }) {
  const entry = records.create(id, table, Slice.from(key), tag, value.length);
  records.value(entry, new Slice()).write(Slice.from(value));
  records.setUsedAt(entry, usedAt);
  records.setFlag(entry, HAS_DEADLINE, hasDeadline);
  records.setFlag(entry, HAS_OBJECT, hasObject);
  return entry;
}

const PLAIN = { id: 2, table: 0, tag: 0, key: 'k', value: '', usedAt: NOW, hasDeadline: false, hasObject: false };

test('a record keeps every field while its value grows and shrinks across the two forms of header', () => {
  const random = new Random(7);
  const pick = (values) => values[random.below(values.length)];
  const text = (length) => `${random.int32()}\xff`.repeat(length / 2 + 1).slice(0, length);
  const records = new Records();
  write(records, PLAIN);
  for (let round = 0; round < 1000; round++) {
    const model = {
      ...{ id: pick(IDS), table: pick(TABLES), tag: random.below(TAG_COUNT), usedAt: pick(TIMES) },
      ...{ key: text(pick(KEY_LENGTHS)), value: text(pick(VALUE_LENGTHS)) },
      ...{ hasDeadline: pick([true, false]), hasObject: pick([true, false]) },
    };
    const entry = write(records, model);
    expect(read(records, entry)).toEqual(model);

    const value = (model.value + text(MAX_INLINE_BYTES)).slice(0, pick(VALUE_LENGTHS));
    const resized = records.resize(entry, value.length);
    if (resized !== entry) records.arena.free(entry);
    records.value(resized, new Slice()).write(Slice.from(value.slice(model.value.length)), model.value.length);
    expect(read(records, resized)).toEqual({ ...model, value });
    expect(records.hasKey(resized, Slice.from(model.key))).toBe(true);
    expect(records.hasKey(resized, Slice.from(`${model.key}x`))).toBe(false);
    records.arena.free(resized);
  }
});

test('a small key and value take eight bytes more than their own', () => {
  const records = new Records();
  expect(records.blockSize(write(records, { ...PLAIN, key: 'k'.repeat(16), value: 'v'.repeat(32) }))).toBe(56);
});

test('an id that no header can hold is refused', () => {
  expect(() => write(new Records(), { ...PLAIN, id: 2 ** 29 })).toThrow(ArenaFullError);
});

describe.each([0, 5])('in database %i', (database) => {
  test('idle times stay exact when the clock moves by days', async () => {
    const { call, clock } = await startTestServer();
    await call('SELECT', database);
    await call('MSET', 'old', 'v', 'grown', 'v');
    clock.advance(10 * DAY * 1000);
    await call('SET', 'new', 'v');
    await call('APPEND', 'grown', 'v'.repeat(300));
    await call('RESTORE', 'restored', 0, Buffer.from(await call('DUMP', 'new'), 'latin1'), 'IDLETIME', 20 * DAY);
    clock.advance(7000);
    const idle = await Promise.all(['old', 'new', 'grown', 'restored'].map((key) => call('OBJECT', 'IDLETIME', key)));
    expect(idle).toEqual([10 * DAY + 7, 7, 7, 20 * DAY + 7]);
  });
});
