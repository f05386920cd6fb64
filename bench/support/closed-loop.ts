import { connect } from 'node:net';
import { HOST } from '../../compat/servers/programs.ts';
import type { Exchange } from './exchanges.ts';
import { summarize } from './report.ts';

const REPLY_TIMEOUT_MS = 10_000;

interface Tally {
  readonly latencies: number[];
  errors: number;
}

export type Measurement = {
  requests: number;
  requestsPerSecond: number;
  meanMs: number;
  p99Ms: number;
  errors: number;
};

/** A wrong reply, a lost connection or a long silence is an error, and ends that client: its framing is in doubt. */
function runClient(port: number, next: () => Exchange | undefined, tally: Tally): Promise<void> {
  let current: Exchange | undefined;
  let received = 0;
  let sentAt = 0;
  let finished = false;
  const send = (): void => {
    current = next();
    received = 0;
    sentAt = performance.now();
    finished = current === undefined;
    if (current) socket.write(current.request);
    else socket.destroy();
  };
  const buffer = Buffer.allocUnsafe(16 * 1024);
  const callback = (length: number): boolean => {
    const end = received + length;
    if (!current || end > current.reply.length || buffer.compare(current.reply, received, end, 0, length) !== 0)
      socket.destroy();
    else if (end < current.reply.length) received = end;
    else {
      tally.latencies.push(performance.now() - sentAt);
      send();
    }
    return true;
  };
  const socket = connect({ host: HOST, port, noDelay: true, onread: { buffer, callback } }, send);
  socket.setTimeout(REPLY_TIMEOUT_MS, () => socket.destroy()).on('error', () => {});
  return new Promise((resolve) =>
    socket.once('close', () => {
      if (!finished) tally.errors++;
      resolve();
    }),
  );
}

/** Each client sends a request and waits for its reply, until `next` has no more. */
export async function runClosedLoop(
  port: number,
  clients: number,
  next: () => Exchange | undefined,
): Promise<Measurement> {
  const tally: Tally = { latencies: [], errors: 0 };
  const began = performance.now();
  await Promise.all(Array.from({ length: clients }, () => runClient(port, next, tally)));
  const seconds = (performance.now() - began) / 1000;
  const requests = tally.latencies.length;
  return {
    requests,
    requestsPerSecond: Math.round(requests / seconds),
    ...summarize(tally.latencies),
    errors: tally.errors,
  };
}
