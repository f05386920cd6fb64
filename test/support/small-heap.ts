import { spawn } from 'node:child_process';
import { expect, onTestFinished } from 'vitest';
import { freePorts, PROGRAM, temporaryFolder } from './program.ts';
import { encodeRequest, TestClient } from './test-client.ts';

export const HEAP_FULL = /^OOM command not allowed when the JavaScript heap is nearly full .*--max-old-space-size/;

/**
 * The built program under `--max-old-space-size`, and one client. `expectAlive` fails with V8's last words if it has
 * aborted. `node` is the path of another Node to run it with.
 */
export async function startWithSmallHeap(args = [], options = {}) {
  const { megabytes = 48, dir = temporaryFolder(), node = process.execPath } = options;
  const [port] = await freePorts(1);
  const words = [`--max-old-space-size=${megabytes}`, PROGRAM, '--save', '', ...args, '--port', port];
  const child = spawn(node, words.map(String), { cwd: dir, env: {}, stdio: ['ignore', 'pipe', 'pipe'] });
  const output = { text: '' };
  const exited = new Promise((resolve) => child.on('close', resolve));
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await exited;
  });
  await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (text) => {
        output.text += text;
        if (output.text.includes('Ready to accept connections')) resolve();
      });
    }
    exited.then((status) => reject(new Error(`the program ended with status ${status}: ${output.text}`)));
  });
  const client = await TestClient.connect(port);
  const observer = await TestClient.connect(port);
  const expectAlive = async () => expect(await observer.call('PING'), output.text).toBe('PONG');
  return { child, dir, port, output, client, observer, expectAlive, call: (...request) => client.call(...request) };
}

/**
 * Pipelines `request(0)`, `request(1)` and so on, until `most` are sent, one is refused or the connection closes. Resolves
 * to `{ sent, error, closed }`. Each request must have exactly one reply.
 */
export async function flood(client, request, { most = 5_000_000, batch = 2000 } = {}) {
  let sent = 0;
  while (sent < most) {
    const count = Math.min(batch, most - sent);
    const requests = Array.from({ length: count }, () => encodeRequest(request(sent++)));
    const replies = Promise.all(requests.map(() => client.read()));
    client.socket.write(Buffer.concat(requests));
    const failure = (await replies).find((reply) => reply?.error || reply?.closed);
    if (failure) return { sent, ...failure };
  }
  return { sent };
}
