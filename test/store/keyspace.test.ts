import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Slice } from '../../src/bytes/slice.ts';
import { copyKey, moveKey } from '../../src/store/transfers.ts';
import { createKeyspace } from '../support/keyspace.ts';

const key = fc.oneof(
  fc.constantFrom('', 'a', 'b', '\0', '\xff\r\n', 'k'.repeat(20_000), 'K'.repeat(140_000)),
  fc.nat(20).map(String),
);
const value = fc
  .tuple(fc.oneof(fc.nat(40), fc.nat(600), fc.integer({ min: 16_380, max: 16_390 }), fc.constant(200_000)), fc.nat(255))
  .map(([length, byte]) => `${String.fromCharCode(byte)}xyz`.repeat(length).slice(0, length));
const step = fc.record({
  action: fc.constantFrom('set', 'set', 'setex', 'append', 'delete', 'rename', 'copy', 'wait', 'sweep', 'flush'),
  key,
  other: key,
  value,
  time: fc.nat(50),
});

function apply(store, model, { action, key, other, value, time }) {
  const { keyspace, db } = store;
  const found = db.keys.findForWrite(Slice.from(key));
  if (action === 'set' || action === 'setex') {
    const deadline = action === 'setex' ? keyspace.state.now + time : undefined;
    store.set(key, value, deadline);
    model.set(key, { value, deadline });
  } else if (action === 'append') {
    const old = model.get(key) ?? { value: '' };
    db.strings.modify(Slice.from(key), found, old.value.length + value.length, 'append', (content) => {
      content.write(Slice.from(value), old.value.length);
      return true;
    });
    model.set(key, { ...old, value: old.value + value });
  } else if (action === 'delete') expect(store.remove(key)).toBe(model.delete(key));
  else if (action === 'wait') keyspace.state.now += time;
  else if (action === 'sweep') keyspace.expire(Infinity);
  else if (action === 'flush') {
    keyspace.flush(db);
    model.clear();
  } else if (found && key !== other) {
    model.set(other, model.get(key));
    if (action === 'copy') copyKey(db, found, { db, key: Slice.from(other) }, 'copy_to');
    else {
      moveKey(db, found, { db, key: Slice.from(other) }, 'rename');
      model.delete(key);
    }
  }
  for (const [name, { deadline }] of model) if (deadline < keyspace.state.now) model.delete(name);
}

test('a database behaves like a Map with deadlines, and accounts for every byte', () => {
  fc.assert(
    fc.property(fc.array(step, { size: 'medium' }), fc.boolean(), (steps, shared) => {
      const store = createKeyspace();
      const { keyspace, db } = store;
      if (shared) keyspace.databases[1].strings.set(Slice.from('n'), Slice.from('1'));
      const emptyBytes = keyspace.usedBytes;
      const model = new Map();
      for (const each of steps) apply(store, model, each);
      keyspace.expire(Infinity);

      expect(store.keys()).toEqual([...model.keys()].sort());
      let payload = shared ? 2 : 0;
      for (const [name, { value, deadline }] of model) {
        expect(store.get(name) === value).toBe(true);
        expect(db.keys.deadlineOf(db.keys.findEvenIfExpired(Slice.from(name)))).toBe(deadline);
        payload += name.length + value.length;
      }
      expect(keyspace.payloadBytes).toBe(payload);
      for (const name of model.keys()) store.remove(name);
      expect(keyspace.usedBytes).toBe(emptyBytes);
    }),
    { numRuns: 60 },
  );
});

test('space freed at one size serves another', () => {
  const { keyspace, set, get, remove } = createKeyspace();
  const reserved = () => keyspace.state.storage.records.arena.reservedBytes;
  const small = (i) => String(i).padEnd(100, '.');
  for (let i = 0; i < 40_000; i++) set(`small:${i}`, small(i), 2_000_000 + i);
  const peak = reserved();
  for (let i = 0; i < 40_000; i++) if (i % 10 !== 0) remove(`small:${i}`);
  for (let i = 0; i < 4000; i++) set(`large:${i}`, 'x'.repeat(1000));

  expect(reserved()).toBeLessThan(peak * 1.2);
  const survivors = Array.from({ length: 4000 }, (_, i) => i * 10);
  expect(survivors.filter((i) => get(`small:${i}`) !== small(i))).toEqual([]);
  keyspace.state.now = 2_020_000;
  keyspace.expire(Infinity);
  expect(keyspace.keys).toBe(6000);
  keyspace.flushAll();
  expect(reserved()).toBe(0);
});

test('active expiry stops at its time budget and goes on later', () => {
  const { keyspace, set } = createKeyspace();
  for (let i = 0; i < 1000; i++) set(`k${i}`, 'v', keyspace.state.now + (i < 990 ? 1 : 100));
  keyspace.state.now += 2;
  expect(keyspace.expire(0)).toBe(false);
  expect(keyspace.keys).toBe(980);
  expect(keyspace.expire(Infinity)).toBe(true);
  expect([keyspace.keys, keyspace.state.stats.expiredKeys]).toEqual([10, 990]);
});

test('a deadline beyond 2^53 stays exact', () => {
  const { db, set } = createKeyspace();
  set('k', 'v', 2n ** 63n - 1n);
  expect(db.keys.deadlineOf(db.keys.findEvenIfExpired(Slice.from('k')))).toBe(2n ** 63n - 1n);
});

test('a replica hides an expired key and keeps it', () => {
  const { keyspace, set, get } = createKeyspace();
  set('k', 'v', keyspace.state.now - 1);
  keyspace.state.expiryMode = 'hide';
  keyspace.expire(Infinity);
  expect([get('k'), keyspace.keys]).toEqual([undefined, 1]);
  keyspace.state.expiryMode = 'ignore';
  expect(get('k')).toBe('v');
});
