import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import { Ring } from '../../src/ring/index.ts';
import { startTestServer } from '../support/test-server.ts';

/** A server behind a relay that can cut it off or stall it while it keeps its data. */
export async function startNode(settings) {
  const server = await startTestServer(settings);
  const sockets = new Set();
  const watchers = [];
  let state = 'open';
  const relay = createServer((near) => {
    if (state === 'cut') return near.destroy();
    const far = connect(server.port, '127.0.0.1');
    near.on('data', (bytes) => {
      for (const watch of watchers) watch(bytes.toString());
    });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from
        .setNoDelay(true)
        .on('data', (bytes) => to.write(bytes))
        .on('error', () => {})
        .on('close', () => to.end());
      if (state === 'stalled') from.pause();
    }
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  const cut = () => {
    state = 'cut';
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(() => void relay.close(cut()));
  /** Holds back the bytes of today's connections until `mend`. New connections work. */
  const stallConnections = () => {
    for (const socket of sockets) socket.pause();
  };
  return {
    ...server,
    url: `redis://127.0.0.1:${relay.address().port}`,
    cut,
    stallConnections,
    stall() {
      state = 'stalled';
      stallConnections();
    },
    mend() {
      state = 'open';
      for (const socket of sockets) socket.resume();
    },
    /** Resolves when the command is on its way to the server. */
    receives: (command) => new Promise((resolve) => watchers.push((text) => text.includes(command) && resolve())),
  };
}

export function createRing(nodes, options, world) {
  const targets = nodes.map((node) => node.url ?? node);
  const ring = new Ring({ nodes: targets, heartbeatMs: 10, timeoutMs: 5000, ...options }, world);
  onTestFinished(() => ring.close());
  return ring;
}

export const startNodes = (count) => Promise.all(Array.from({ length: count }, () => startNode()));
export const statuses = (ring) => ring.topology().nodes.map(({ status }) => status);
export const until = (read) => expect.poll(read, { interval: 5, timeout: 20_000 });
export const keysOf = (count) => Array.from({ length: count }, (_, i) => `k${i}`);
