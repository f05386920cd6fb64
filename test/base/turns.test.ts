import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { TaskQueue } from '../../src/base/turns.ts';

test('tasks run one at a time, in order, and a failure stops none that follow', async () => {
  const queue = new TaskQueue();
  const steps = [];
  const first = queue.run(async () => {
    steps.push('first starts');
    await setImmediate();
    steps.push('first ends');
    throw new Error('failed');
  });
  const second = queue.run(() => steps.push('second'));
  expect(steps).toEqual([]);
  await queue.drained();
  expect(steps).toEqual(['first starts', 'first ends', 'second']);
  await expect(first).rejects.toThrow('failed');
  expect(await second).toBe(3);
});
