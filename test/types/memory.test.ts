import { fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { TestClient } from '../support/test-client.ts';
import { SHAPES } from './samples.ts';
import { fill } from './shapes.ts';

/** Each shape is measured over about this much memory, which makes the steps in which tables grow look small. */
const SAMPLE_BYTES = 2_000_000;
/** Pages of the arena that are partly in use, and that no key accounts for. */
const SLACK_BYTES = 256 * 1024;
/** More than the number of collections that stay objects because they were used last. */
const RECENT = 300;

let probe;
let client;

beforeAll(async () => {
  const file = fileURLToPath(new URL('memory-probe.js', import.meta.url));
  // Bytecode is on the heap too, and must not be dropped between two measurements. The optimising compiler keeps its
  // notes there as well. In the background, it would add them at moments that depend on the machine's load.
  const execArgv = ['--expose-gc', '--no-flush-bytecode', '--no-concurrent-recompilation', '--no-concurrent-osr'];
  probe = fork(file, { execArgv });
  const [port] = await once(probe, 'message');
  client = await TestClient.connect(port);
  // The code that all shapes share is optimised now, so that the first shape does not pay for it.
  await fill(client, (key) => [['HSET', key, 'field', 1]], 'common', 30_000);
});

afterAll(() => probe.kill('SIGKILL'));

async function measure() {
  await fill(
    client,
    (key) => [
      ['DEL', key],
      ['SADD', key, 1],
    ],
    'recent',
    RECENT,
  );
  const counted = Number(/used_memory:(\d+)/.exec(await client.call('INFO', 'memory'))[1]);
  probe.send('measure');
  const [real] = await once(probe, 'message');
  return { counted, real };
}

// Now and then V8 adds or drops some hundred kilobytes of its own. A wrong count fails every time.
test.for(Object.entries(SHAPES))('used_memory is near the real memory of %s', { retry: 2 }, async ([, shape]) => {
  await client.call('FLUSHALL');
  await fill(client, shape, 'one', 1);
  const keys = Math.ceil(SAMPLE_BYTES / Math.max(64, await client.call('MEMORY', 'USAGE', 'one:0')));
  // The first keys fill the pools of buffers and warm the compiler up, which costs the same however many follow.
  await fill(client, shape, 'first', Math.min(keys, Math.max(RECENT, Math.ceil(keys / 4))));
  const before = await measure();
  await fill(client, shape, 'second', keys);
  const after = await measure();
  const [counted, real] = [after.counted - before.counted, after.real - before.real];
  expect(Math.abs(counted - real), `${counted} bytes counted, ${real} real`).toBeLessThan(real / 5 + SLACK_BYTES);
});
