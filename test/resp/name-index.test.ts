import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Slice } from '../../src/bytes/slice.ts';
import { NameIndex } from '../../src/resp/name-index.ts';

test('tells apart names that differ in one byte, wherever it is', () => {
  const names = Array.from({ length: 18 }, (_, last) =>
    Array.from({ length: last + 1 }, (_, at) => 'B'.padStart(at + 1, 'A').padEnd(last + 1, 'A')),
  ).flat();
  const index = new NameIndex();
  for (const name of names) index.set(name, name);
  expect([...names, ...names].map((name) => index.find(Slice.from(name)))).toEqual([...names, ...names]);
});

test('finds exactly the names that it holds, in any letter case', () => {
  const name = fc.string({ unit: fc.constantFrom(...'aAaAzZ_@`\x01\xe1'), minLength: 1, maxLength: 18, size: 'max' });
  const fold = (text) => text.replace(/[a-z]/g, (letter) => letter.toUpperCase());
  fc.assert(
    fc.property(fc.array(name), fc.array(name), (held, others) => {
      const index = new NameIndex();
      for (const each of held) index.set(each, fold(each));
      for (const each of [...held, ...others, ...held.map((text) => `a${text}`), ...held.map(fold)]) {
        expect(index.find(Slice.from(each))).toBe(held.map(fold).find((known) => known === fold(each)));
      }
    }),
  );
});
