import { once } from 'node:events';
import { currentServer } from 'respite-server';
import { expect, onTestFinished, test, vi } from 'vitest';
import { DAY, reminders, remindTomorrow, startWorker } from './reminders.ts';

test('a lost reply does not make two reminders', async () => {
  await remindTomorrow('1');
  const { faults, commands } = currentServer();
  commands.clear();
  faults.add({ key: 'bull:reminders:*', drop: 'after', times: 1 });

  await remindTomorrow('2');

  expect(commands.list().filter(([name]) => name.startsWith('EVAL'))).toHaveLength(2);
  expect(await reminders.getDelayedCount()).toBe(2);
});

test('a reminder is sent after a day', async () => {
  // BullMQ reads the time in this process. With `clock: 'timers'` the server's time moves along.
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  const send = vi.fn();
  await remindTomorrow('3');
  const worker = startWorker(send);
  onTestFinished(() => worker.close());
  const clients = () => currentServer().call('INFO', 'clients');
  await expect.poll(clients, { timeout: 20_000 }).toContain('blocked_clients:1');
  expect(send).not.toHaveBeenCalled();

  vi.setSystemTime(Date.now() + DAY);

  await once(worker, 'completed');
  expect(send.mock.calls).toEqual([['3']]);
});
