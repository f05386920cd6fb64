import { expect, test } from 'vitest';
import { IdTable } from '../../src/store/id-table.ts';

test('a walk finds the few ids that are left of many', () => {
  const table = new IdTable();
  const kept = [1, 1023, 3072, 9000];
  for (let i = 0; i < 10_000; i++) table.add(1);
  for (let id = 1; id <= 10_000; id++) if (!kept.includes(id)) table.release(id);
  const reused = table.add(1);
  const walked = [];
  for (let id = table.after(0); id !== 0; id = table.after(id)) walked.push(id);
  expect(walked).toEqual([...kept, reused]);
});
