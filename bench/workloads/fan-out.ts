import type { Socket } from 'node:net';
import { type ComparisonOptions, compareServers, comparison, type Figures, secondsOf } from '../support/comparison.ts';
import { floodOver, VALUE } from '../support/flood.ts';
import { cpuNanosecondsOf } from '../support/gauges.ts';
import { numberBetween } from '../support/options.ts';
import { encode, exchange, withSockets } from '../support/sockets.ts';

type Options = ComparisonOptions & { readonly subscribers: number; readonly messages: number };

const CHANNEL = 'news';
const MESSAGE_BYTES = encode(['message', CHANNEL, VALUE]).length;

function receive(socket: Socket, messages: number): Promise<void> {
  let missing = messages * MESSAGE_BYTES;
  return new Promise((resolve, reject) => {
    socket.once('close', () => reject(new Error('a subscriber was cut off')));
    socket.on('data', ({ length }) => {
      missing -= length;
      if (missing === 0) resolve();
    });
  });
}

const measure = (port: number, { subscribers, messages }: Options): Promise<Figures> =>
  withSockets(port, subscribers + 1, async ([publisher, ...listeners]) => {
    await Promise.all(listeners.map((socket) => exchange(socket, 'SUBSCRIBE', CHANNEL)));
    const deliver = (): Promise<unknown> =>
      Promise.all([
        ...listeners.map((socket) => receive(socket, messages)),
        floodOver([publisher], { step: [['PUBLISH', CHANNEL, VALUE]], count: messages, pipeline: 16 }),
      ]);
    let seconds = 0;
    const cpu = await cpuNanosecondsOf(port, async () => {
      seconds = await secondsOf(deliver);
    });
    const deliveries = subscribers * messages;
    return { 'deliveries a second': deliveries / seconds, 'cpu a delivery (ns)': cpu / deliveries };
  });

export const workload = comparison('fan-out', 'One publisher, 16 messages at a time, to many subscribers.')
  .option('--subscribers <n>', 'connections that listen', numberBetween(1, 9000), 1000)
  .option('--messages <n>', 'messages of 32 bytes', numberBetween(1, 100_000), 3000)
  .action((options: Options) => compareServers(options, ({ port }) => measure(port, options)));
