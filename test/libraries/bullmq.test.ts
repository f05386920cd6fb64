import { FlowProducer, Queue, QueueEvents, Worker } from 'bullmq';
import { expect, test } from 'vitest';
import { closing, eventually, HOUR, startInRealTime } from './support.ts';

async function ready(resource) {
  await closing(resource).waitUntilReady();
  return resource;
}

async function setUp() {
  const { connection, call } = await startInRealTime();
  const queue = await ready(new Queue('work', { connection }));
  return {
    ...{ connection, call, queue },
    work: (processor, options) => ready(new Worker('work', processor, { connection, ...options })),
    untilCompleted: (count) => eventually(() => queue.getCompletedCount()).toBe(count),
  };
}

test('a job carries its data there and its result back, and raises events on the way', async () => {
  const { connection, queue, work } = await setUp();
  const events = await ready(new QueueEvents('work', { connection, lastEventId: '0' }));
  const seen = [];
  for (const name of ['added', 'waiting', 'active', 'progress', 'completed']) events.on(name, () => seen.push(name));
  const data = { text: 'zażółć 🦊\r\n', nested: [1.5, null, { big: 2 ** 53 - 1 }] };
  const job = await queue.add('echo', data);
  await work(async (running) => {
    await running.updateProgress(50);
    await running.log('halfway');
    return running.data;
  });
  expect(await job.waitUntilFinished(events)).toEqual(data);
  await eventually(() => seen).toEqual(['added', 'waiting', 'active', 'progress', 'completed']);
  expect(await queue.getJobLogs(job.id)).toEqual({ logs: ['halfway'], count: 1 });
});

test('a delayed job waits for its time, or until it is promoted', async () => {
  const { queue, work, untilCompleted } = await setUp();
  await work(async () => {});
  const late = await queue.add('late', {}, { delay: HOUR });
  const soon = await queue.add('soon', {}, { delay: 60 });
  await untilCompleted(1);
  expect((await queue.getJob(soon.id)).finishedOn - soon.timestamp).toBeGreaterThanOrEqual(60);
  expect(await late.getState()).toBe('delayed');
  await late.promote();
  await untilCompleted(2);
});

test('jobs run by priority, and in the order of arrival within one', async () => {
  const { queue, work } = await setUp();
  const priorities = { last: 2_000_000, second: 5, third: 5, first: 1 };
  await queue.addBulk(Object.entries(priorities).map(([name, priority]) => ({ name, data: {}, opts: { priority } })));
  const order = [];
  await work(async ({ name }) => order.push(name));
  await eventually(() => order).toEqual(['first', 'second', 'third', 'last']);
});

test('a failing job is retried until it succeeds or has no attempts left', async () => {
  const { queue, work, untilCompleted } = await setUp();
  const options = { attempts: 3, backoff: { type: 'exponential', delay: 5 } };
  const flaky = await queue.add('flaky', { failures: 2 }, options);
  const broken = await queue.add('broken', { failures: 9 }, options);
  await work(async ({ attemptsMade, data }) => {
    if (attemptsMade < data.failures) throw new Error(`failure ${attemptsMade + 1}`);
    return 'done';
  });
  await untilCompleted(1);
  await eventually(() => broken.getState()).toBe('failed');
  expect(await queue.getJob(flaky.id)).toMatchObject({ attemptsMade: 3, returnvalue: 'done' });
  expect(await queue.getJob(broken.id)).toMatchObject({ attemptsMade: 3, failedReason: 'failure 3' });
});

test('a parent in a flow runs after its children, with their results', async () => {
  const { connection, queue, work, untilCompleted } = await setUp();
  const node = (value, ...children) => ({ name: 'sum', queueName: 'work', data: { value }, children });
  const flows = await ready(new FlowProducer({ connection }));
  const { job } = await flows.add(node(1, node(20), node(300, node(4000))));
  expect(await job.getState()).toBe('waiting-children');
  await work(async (each) => Object.values(await each.getChildrenValues()).reduce((a, b) => a + b, each.data.value));
  await untilCompleted(4);
  expect((await queue.getJob(job.id)).returnvalue).toBe(4321);
});

test('a job scheduler repeats its job up to its limit, and can be removed', async () => {
  const { queue, work, untilCompleted } = await setUp();
  await queue.upsertJobScheduler('often', { every: 30, limit: 3 }, { name: 'tick', data: { n: 1 } });
  await queue.upsertJobScheduler('yearly', { pattern: '0 0 1 1 *', startDate: Date.now() + HOUR });
  await work(async ({ name, data }) => `${name} ${data.n}`);
  await untilCompleted(3);
  expect((await queue.getCompleted()).map((job) => job.returnvalue)).toEqual(Array(3).fill('tick 1'));
  expect(await queue.getJobScheduler('yearly')).toMatchObject({ pattern: '0 0 1 1 *' });
  expect(await queue.removeJobScheduler('yearly')).toBe(true);
  expect(await queue.getDelayedCount()).toBe(0);
});

test('a rate limit holds jobs back', async () => {
  const { queue, work, untilCompleted } = await setUp();
  await queue.addBulk(Array(5).fill({ name: 'limited', data: {} }));
  await work(async () => {}, { limiter: { max: 2, duration: HOUR }, concurrency: 5 });
  await untilCompleted(2);
  expect(await queue.getRateLimitTtl(2)).toBeGreaterThan(HOUR / 2);
  expect(await queue.getJobCounts('waiting', 'active')).toEqual({ waiting: 3, active: 0 });
});

test('the job of a worker that died goes to another', async () => {
  const { queue, work, untilCompleted } = await setUp();
  const { id } = await queue.add('orphan', {});
  const dying = await work(null, { lockDuration: 20 });
  expect(await dying.getNextJob('token')).toMatchObject({ id });
  await dying.close(true);
  await work(async () => 'rescued', { stalledInterval: 20 });
  await untilCompleted(1);
  expect(await queue.getJob(id)).toMatchObject({ returnvalue: 'rescued', stalledCounter: 1 });
});

test('a duplicate is dropped, and an obliterated queue leaves no key', async () => {
  const { queue, call } = await setUp();
  const first = await queue.add('once', {}, { deduplication: { id: 'same' } });
  expect(await queue.add('once', {}, { deduplication: { id: 'same' } })).toMatchObject({ id: first.id });
  expect(await queue.getWaitingCount()).toBe(1);
  await queue.obliterate();
  expect(await call('KEYS', '*')).toEqual([]);
});
