import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import Parser from 'redis-parser';
import { HOST } from '../../compat/servers/programs.ts';
import { resp } from './exchanges.ts';

export type Words = readonly (string | number)[];

/** Fewer than a listener's backlog holds, so that no handshake has to be repeated. */
const OPENED_TOGETHER = 100;

export const encode = (words: Words): string => resp(...words.map(String));

async function openSocket(port: number): Promise<Socket> {
  const socket = connect({ host: HOST, port, noDelay: true });
  await once(socket, 'connect');
  // Whoever waits for a reply learns of a failure from the close that follows it.
  return socket.on('error', () => {});
}

/** Sends one request on an idle socket. An error reply is thrown. */
export function exchange(socket: Socket, ...words: Words): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const parser = new Parser({ returnReply: resolve, returnError: reject });
    const onClose = (): void => reject(new Error(`the server closed the connection at ${words[0]}`));
    socket.once('close', onClose).on('data', (bytes) => parser.execute(bytes));
    if (socket.closed) onClose();
    else socket.write(encode(words));
  }).finally(() => socket.removeAllListeners('data').removeAllListeners('close'));
}

/** Lends `work` sockets that have each been answered once. */
export async function withSockets<Result>(
  port: number,
  count: number,
  work: (sockets: Socket[]) => Promise<Result>,
): Promise<Result> {
  const sockets: Socket[] = [];
  const open = async (): Promise<void> => {
    const socket = await openSocket(port);
    sockets.push(socket);
    await exchange(socket, 'PING');
  };
  try {
    while (sockets.length < count) {
      await Promise.all(Array.from({ length: Math.min(OPENED_TOGETHER, count - sockets.length) }, open));
    }
    return await work(sockets);
  } finally {
    for (const socket of sockets) socket.destroy();
  }
}

/** Sends one request on a connection of its own. */
export const ask = (port: number, ...words: Words): Promise<unknown> =>
  withSockets(port, 1, ([socket]) => exchange(socket, ...words));

/** Fails unless the server gives this reply: a figure counts only if the work was done. */
export async function verify(port: number, words: Words, expected: unknown): Promise<void> {
  const reply = await ask(port, ...words);
  if (reply !== expected) throw new Error(`${words.join(' ')} gave ${reply} in place of ${expected}`);
}
