import Queue from 'bull';
import { expect, test } from 'vitest';
import { closing, eventually, HOUR, startInRealTime } from './support.ts';

async function setUp() {
  const { connection } = await startInRealTime();
  return closing(new Queue('work', { redis: connection, settings: { guardInterval: 50 } })).isReady();
}

test('jobs run by priority, and a delayed one only when it is due', async () => {
  const queue = await setUp();
  await queue.add({ name: 'never' }, { delay: HOUR });
  await queue.add({ name: 'low' }, { priority: 9 });
  await queue.add({ name: 'high' }, { priority: 1 });
  const order = [];
  queue.process(async ({ data }) => order.push(data.name));
  await eventually(() => order).toEqual(['high', 'low']);
  await queue.add({ name: 'soon' }, { delay: 30 });
  await eventually(() => queue.getJobCounts()).toMatchObject({ completed: 3, delayed: 1, waiting: 0, active: 0 });
  expect(order).toEqual(['high', 'low', 'soon']);
});

test('a failed job is retried, and its result is published', async () => {
  const queue = await setUp();
  const results = [];
  queue.on('global:completed', (id, result) => results.push([id, JSON.parse(result)]));
  await eventually(() => queue.client.pubsub('CHANNELS', '*completed')).toHaveLength(1);
  queue.process(async ({ attemptsMade }) => {
    if (attemptsMade < 2) throw new Error('not yet');
    return { attemptsMade };
  });
  const { id } = await queue.add({}, { attempts: 3 });
  await eventually(() => results).toEqual([[id, { attemptsMade: 2 }]]);
});
