import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { stripVTControlCharacters } from 'node:util';
import { expect, onTestFinished, vi } from 'vitest';
import { runClient } from '../../../src/cli/client/client.ts';
import { temporaryFolder } from '../../support/program.ts';

/** The client in this process, on streams that the test holds. Its output is latin1. */
export function startClient(args, { env = {}, onOutput = () => {}, terminal = undefined } = {}) {
  const [stdin, stdout, stderr] = [0, 1, 2].map(() => Object.assign(new PassThrough(), terminal));
  const output = { stdout: '', stderr: '' };
  for (const [name, stream] of Object.entries({ stdout, stderr })) {
    stream.on('data', (bytes) => {
      output[name] += bytes.toString('latin1');
      onOutput(bytes);
    });
  }
  const ended = runClient(args.map(String), { stdin, stdout, stderr, env }).then(async (status) => {
    await new Promise(setImmediate);
    return { status, ...output };
  });
  return { stdin, stdout, output, ended };
}

/** Resolves to `{ status, stdout, stderr }`. */
export function cli(args, { input = '', ...options } = {}) {
  const client = startClient(args, options);
  client.stdin.end(input, 'latin1');
  return client.ended;
}

/** The flags that lead to a test's server. */
export const at = ({ port }) => ['-h', '127.0.0.1', '-p', port];

/** The client at its prompt, on a stand-in for a terminal. It is ended with the test. */
export async function startPrompt(args, historyFile = join(temporaryFolder(), 'history')) {
  // node:readline edits no lines on a dumb terminal.
  vi.stubEnv('TERM', 'xterm');
  const rawModes = [];
  const terminal = { isTTY: true, columns: 200, setRawMode: (raw) => rawModes.push(raw) };
  let written = '';
  const onOutput = (bytes) => (written += bytes.toString('latin1'));
  const client = startClient(args, { env: { REDISCLI_HISTFILE: historyFile }, terminal, onOutput });
  onTestFinished(async () => {
    client.stdin.end('\x03');
    await client.ended;
    vi.unstubAllEnvs();
  });
  const text = () => stripVTControlCharacters(written).replaceAll('\r', '');
  /** Sends keys, and resolves to what is printed from then on, once that ends with `ending`. */
  const press = async (keys, ending = '> ', start = text().length) => {
    client.stdin.write(keys);
    await expect.poll(() => text().slice(start).slice(-ending.length), { interval: 2, timeout: 20_000 }).toBe(ending);
    return text().slice(start);
  };
  await press('', args.includes('--askpass') ? 'password: ' : '> ', 0);
  return { ...client, historyFile, rawModes, text, press, enter: (line, ending) => press(`${line}\r`, ending) };
}

/** A server that answers each read with `reply(port)`. Resolves to its port and what it has read. */
export async function startMock(reply) {
  const requests = [];
  const server = createServer((socket) => {
    socket.on('error', () => {});
    socket.on('data', (bytes) => {
      requests.push(String(bytes));
      socket.write(reply(socket.localPort));
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return { port: server.address().port, requests };
}
