import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LazyHeap } from '../../src/store/lazy-heap.ts';

test('always offers an id of the lowest priority', () => {
  const step = fc.tuple(fc.integer({ min: 1, max: 40 }), fc.option(fc.nat(30), { freq: 4 }), fc.boolean());
  fc.assert(
    fc.property(fc.array(step, { minLength: 50, maxLength: 300 }), (steps) => {
      const heap = new LazyHeap();
      const model = new Map();
      for (const [id, priority, look] of steps) {
        if (priority === null) {
          if (model.delete(id)) heap.remove(id);
        } else {
          if (model.has(id)) heap.update(id, priority);
          else heap.add(id, priority);
          model.set(id, priority);
        }
        if (look) expect(model.get(heap.first()) ?? Infinity).toBe(Math.min(...model.values()));
      }
    }),
    { numRuns: 40 },
  );
});
