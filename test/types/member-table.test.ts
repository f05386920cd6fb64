import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../src/base/random.ts';
import { Slice } from '../../src/bytes/slice.ts';
import { MemberTable } from '../../src/types/shared/member-table.ts';

test('behaves like a Map, keeps ids, and gives memory back', () => {
  fc.assert(
    fc.property(fc.nat(), fc.constantFrom(8, 300, 5000), (seed, longest) => {
      const random = new Random(seed);
      const table = new MemberTable(random);
      const model = new Map();
      for (let step = 0; step < 4000; step++) {
        const member = `m${random.below(400)}`;
        const value = String(step).padEnd(random.below(500) === 0 ? 300_000 : random.below(longest), '.');
        if (model.has(member) && random.below(3) === 0) {
          table.remove(table.find(Slice.from(member)));
          model.delete(member);
          continue;
        }
        const id = table.findOrAdd(Slice.from(member), Slice.from(value));
        if (model.has(member)) table.setValue(id, Slice.from(value));
        model.set(member, { id: model.get(member)?.id ?? id, value });
      }

      const found = new Map();
      for (let id = table.nextId(0); id !== 0; id = table.nextId(id)) {
        found.set(table.member(id, new Slice()).toString(), { id, value: table.value(id, new Slice()).toString() });
      }
      expect(found).toEqual(model);
      for (const { id } of model.values()) table.remove(id);
      expect(table.size).toBe(0);
      expect(table.bytes).toBeLessThan(270_000);
    }),
    { numRuns: 12 },
  );
});
