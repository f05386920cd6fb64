const Redis = require('ioredis');

test('ioredis is ours', () => expect(Redis).toBe(require('respite-server/ioredis')));

require('./habits.cjs')(test, Redis, {
  install: () => jest.useFakeTimers(),
  advance: (milliseconds) => jest.advanceTimersByTime(milliseconds),
  remove: () => jest.useRealTimers(),
});

test('BullMQ runs on it', () => require('./queue.cjs')(require('bullmq'), Redis));

test('BullMQ runs on it under fake timers', async () => {
  jest.useFakeTimers();
  const { Queue, Worker } = require('bullmq');
  const connection = { port: 2 };
  const queue = new Queue('later', { connection });
  const done = [];
  const worker = new Worker('later', async () => done.push(Date.now()), { connection });
  const { timestamp } = await queue.add('send', {}, { delay: 60_000 });
  await jest.advanceTimersByTimeAsync(59_000);
  expect(done).toEqual([]);
  await jest.advanceTimersByTimeAsync(2000);
  expect(done).toEqual([expect.closeTo(timestamp + 60_000, -3)]);
  await Promise.all([worker.close(), queue.close()]);
  jest.useRealTimers();
});

test('real clients work over sockets', () =>
  require('./sockets.cjs')(require('respite-server'), jest.requireActual('ioredis'), {
    installAllBut: (name) => jest.useFakeTimers({ doNotFake: [name] }),
    advance: (milliseconds) => jest.advanceTimersByTime(milliseconds),
    remove: () => jest.useRealTimers(),
  }));
