import type { Socket } from 'node:net';
import { encode, type Words, withSockets } from './sockets.ts';

/** In a word, stands for each step's number, padded with zeros. */
export const N = '############';
export const KEY = `key:${N}`;
export const VALUE = 'v'.repeat(32);

export interface Flood {
  /** The requests of one step. None may be answered with an array, or with a value that holds a line break. */
  readonly step: readonly Words[];
  readonly count: number;
  /** The number for each step. By default they count up from 0. */
  readonly numberOf?: (index: number) => number;
  /** How many steps a socket sends before it waits for their replies. */
  readonly pipeline?: number;
}

const BATCH_BYTES = 16 * 1024;
/** Enough that the server has a batch waiting while the next is made. */
const SOCKETS = 4;
const [NEWLINE, DOLLAR, MINUS, ZERO] = Buffer.from('\n$-0');

/** Visits the numbers below `size` in a scattered order. */
export const scattered =
  (size: number) =>
  (index: number): number =>
    (Math.imul(index, 0x9e3779b1) >>> 0) % size;

/** Calls `onAnswered` after each `expected()` replies, without decoding them. */
function countReplies(socket: Socket, expected: () => number, onAnswered: () => void, onError: (line: string) => void) {
  let replies = 0;
  let column = 0;
  let isHeader = false;
  socket.on('data', (bytes: Buffer) => {
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      if (column === 0 && byte === MINUS) return onError(bytes.toString('latin1', at + 1).split('\r')[0]);
      if (column === 0) isHeader = byte === DOLLAR;
      else if (byte === MINUS) isHeader = false;
      column = byte === NEWLINE ? 0 : column + 1;
      if (column === 0 && !isHeader) replies++;
    }
    if (replies < expected()) return;
    replies = 0;
    onAnswered();
  });
}

/** Sends the steps as fast as they are answered, by writing numbers into a prebuilt buffer. An error reply is thrown. */
export async function floodOver(sockets: readonly Socket[], flood: Flood): Promise<void> {
  const template = flood.step.map(encode).join('');
  const { count, numberOf = (index) => index, pipeline = Math.ceil(BATCH_BYTES / template.length) } = flood;
  const lastDigits = [...template.matchAll(new RegExp(N, 'g'))].map(({ index }) => index + N.length - 1);
  let sent = 0;

  function writeNumber(batch: Buffer, start: number, number: number): void {
    for (const last of lastDigits) {
      for (let place = 0, rest = number; place < N.length; place++, rest = (rest / 10) >>> 0) {
        batch[start + last - place] = ZERO + (rest % 10);
      }
    }
  }

  const drive = (socket: Socket): Promise<unknown> =>
    new Promise<void>((resolve, reject) => {
      const batch = Buffer.from(template.repeat(pipeline), 'latin1');
      const fail = (cause: string): void => reject(new Error(`${flood.step[0][0]} failed: ${cause}`));
      let steps = 0;
      const send = (): void => {
        steps = Math.min(pipeline, count - sent);
        for (let i = 0; i < steps; i++) writeNumber(batch, i * template.length, numberOf(sent++));
        if (steps === 0) resolve();
        else socket.write(batch.subarray(0, steps * template.length));
      };
      countReplies(socket, () => steps * flood.step.length, send, fail);
      socket.once('close', () => fail('the server closed the connection'));
      send();
    }).finally(() => socket.removeAllListeners('data').removeAllListeners('close'));

  await Promise.all(sockets.map(drive));
}

export const flood = (port: number, what: Flood): Promise<void> =>
  withSockets(port, SOCKETS, (sockets) => floodOver(sockets, what));
