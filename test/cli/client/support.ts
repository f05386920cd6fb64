import { PassThrough } from 'node:stream';
import { runClient } from '../../../src/cli/client/client.ts';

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
