import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { HeapGuard } from '../../src/engine/heap-guard.ts';
import { oldGenerationLimit, V8Heap } from '../../src/engine/v8-heap.ts';
import { HEAP_FULL } from '../support/small-heap.ts';

const MB = 2 ** 20;

/** A heap of 100 MB whose collections take 10 ms. */
function guarded(alive, garbage = 0) {
  const state = { alive, garbage, time: 1, collections: 0, readings: 0 };
  const heap = {
    limit: 100 * MB,
    used() {
      state.readings++;
      return (state.alive + state.garbage) * MB;
    },
    collect: () => Object.assign(state, { garbage: 0, time: state.time + 10, collections: state.collections + 1 }),
  };
  return { state, guard: new HeapGuard({ warning() {}, notice() {} }, heap, () => state.time) };
}

describe('the heap guard', () => {
  it('does not take garbage for live data', () => {
    const { guard, state } = guarded(20, 75);
    guard.ensureRoomToBegin();
    state.garbage = 40;
    guard.ensureRoomFor(50 * MB);
    expect(state.collections).toBe(2);
  });

  it('reads the heap rarely while there is room', () => {
    const { guard, state } = guarded(20);
    for (let i = 0; i < 10_000; i++) {
      guard.ensureRoomToBegin();
      guard.ensureRoomToKeep(100);
      guard.ensureRoomFor(1000);
    }
    expect(state).toMatchObject({ readings: 1, collections: 0 });
  });

  it('refuses new work before begun work, and never a small temporary allocation', () => {
    const { guard, state } = guarded(68, 20);
    expect(() => guard.ensureRoomToBegin()).toThrow(HEAP_FULL);
    expect(() => guard.ensureRoomToKeep(1)).toThrow('68 of 100 MB');
    guard.ensureRoomToContinue();
    state.alive = 90;
    expect(() => guard.ensureRoomToContinue()).toThrow(HEAP_FULL);
    guard.ensureRoomFor(1000);
  });

  it('refuses one large allocation without refusing anything else', () => {
    const { guard } = guarded(20);
    expect(() => guard.ensureRoomFor(70 * MB)).toThrow('70 MB more are needed');
    expect(() => guard.ensureRoomFor(7000 * MB)).toThrow(HEAP_FULL);
    guard.ensureRoomToBegin();
    guard.ensureRoomFor(50 * MB);
  });

  it('rests between collections while it refuses, and then recovers', () => {
    const { guard, state } = guarded(79);
    for (let i = 0; i < 100; i++) expect(() => guard.ensureRoomToBegin()).toThrow(HEAP_FULL);
    expect(state.collections).toBe(1);
    Object.assign(state, { alive: 10, garbage: 69, time: state.time + 40 });
    guard.ensureRoomToBegin();
  });

  it('recovers at once when it is told of a release', () => {
    const { guard, state } = guarded(79);
    expect(() => guard.ensureRoomToBegin()).toThrow(HEAP_FULL);
    Object.assign(state, { alive: 10, garbage: 69 });
    guard.noteRelease(69 * MB);
    guard.ensureRoomToBegin();
  });
});

describe("V8's heap", () => {
  // The totals are what Node 20, 22 and 24 report.
  it.each([
    [176, '--max-old-space-size=128', undefined, 128],
    [320, '--max-old-space-size=512 --max_old_space_size=128', undefined, 128],
    [512, '--max-old-space-size=128 --max-semi-space-size=128', undefined, 128],
    [4288, '', undefined, 4096],
    [4288, '--max-old-space-size=64', undefined, 4096],
    [112, '', 48, 64],
    [256, '', 192, 64],
  ])('of %i MB with "%s" and a young generation of %s has room for %i MB', (total, flags, youngMegabytes, old) => {
    expect(oldGenerationLimit({ totalBytes: total * MB, flags, youngMegabytes })).toBe(old * MB);
  });

  it.each(['', '--heap-prof'])('is collected on request, with NODE_OPTIONS=%s', (flags) => {
    vi.stubEnv('NODE_OPTIONS', flags);
    onTestFinished(() => vi.unstubAllEnvs());
    const heap = new V8Heap();
    const held = [new Array(4_000_000).fill(0.5)];
    const before = heap.used();
    held.pop();
    heap.collect();
    expect(heap.used()).toBeLessThan(before - 25 * MB);
  });
});
