import { Queue, Worker } from 'bullmq';
import { Redis } from 'ioredis';

export const DAY = 24 * 3_600_000;

const { REDIS_URL } = process.env;
if (!REDIS_URL) throw new Error('REDIS_URL is not set');

const connection = new Redis(REDIS_URL, { maxRetriesPerRequest: null });
export const reminders = new Queue<{ order: string }>('reminders', { connection });

/** The job's id makes it safe to send twice, as ioredis does when a reply is lost. */
export async function remindTomorrow(order: string): Promise<void> {
  await reminders.add('unpaid', { order }, { jobId: `order-${order}`, delay: DAY });
}

export function startWorker(send: (order: string) => void): Worker {
  return new Worker('reminders', async (job) => send(job.data.order), { connection });
}
