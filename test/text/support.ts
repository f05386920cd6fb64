import { once } from 'node:events';
import { connect } from 'node:net';
import { expect } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

/** A test server, and `talk`, which sends latin1 pieces on a new connection, half-closes it and returns all replies. */
export async function startTextServer(protocol, settings = {}) {
  const server = await startTestServer(settings, { freePorts: ['port', `${protocol}-port`] });
  const { engine } = server;
  async function talk(...pieces) {
    const socket = connect({ host: '127.0.0.1', port: engine.config.values[`${protocol}-port`], noDelay: true });
    let replies = '';
    socket
      .setEncoding('latin1')
      .on('error', () => {})
      .on('data', (text) => {
        replies += text;
      });
    const closed = new Promise((resolve) => socket.on('close', resolve));
    await once(socket, 'connect');
    for (const piece of pieces.slice(0, -1)) {
      const total = engine.stats.inputBytes + piece.length;
      socket.write(piece, 'latin1');
      await expect.poll(() => engine.stats.inputBytes, { interval: 1, timeout: 10_000 }).toBe(total);
    }
    socket.end(pieces.at(-1), 'latin1');
    await closed;
    return replies;
  }
  return { ...server, talk };
}

export const utf8 = (text) => Buffer.from(text).toString('latin1');
