import { describe, expect, it } from 'vitest';
import { internalLink } from '../../src/engine/client.ts';
import { memoryOf } from '../../src/engine/client-description.ts';
import { Tracking } from '../../src/engine/tracking/tracking.ts';
import { V8Heap } from '../../src/engine/v8-heap.ts';
import { Args } from '../../src/resp/args.ts';
import { OutputBuffer } from '../../src/resp/output-buffer.ts';
import { RespWriter } from '../../src/resp/resp-writer.ts';
import { startTestServer } from '../support/test-server.ts';

const heap = new V8Heap();
const COUNT = 24_000;

function alive() {
  heap.collect();
  return heap.used();
}

async function connect() {
  const { engine } = await startTestServer();
  const client = engine.connect(internalLink(), new RespWriter(new OutputBuffer()));
  const run = (words) => engine.executor.execute(client, Args.from(words));
  const counted = () => memoryOf(client) + engine.service(Tracking).readKeys.bytes;
  return { engine, client, run, counted };
}

const keys = () => Array.from({ length: COUNT }, (_, i) => `some:name:${i}.`);

describe('the memory that is counted for a client', () => {
  it.each([
    ['watched keys', () => [['WATCH', ...keys()]]],
    ['channels', () => [['SUBSCRIBE', ...keys()]]],
    ['prefixes', () => [['CLIENT', 'TRACKING', 'ON', 'BCAST', ...keys().flatMap((key) => ['PREFIX', key])]]],
    ['blocked keys', () => [['BLPOP', ...keys(), 0]]],
    ['tracked keys', () => ['CLIENT TRACKING ON'.split(' '), ['EXISTS', ...keys()]]],
  ])('is near the real for %s, and is given back', async (_, requests) => {
    const { engine, client, run, counted } = await connect();
    const before = alive();
    requests().forEach(run);
    client.call = undefined;
    const real = alive() - before;
    expect(counted() / real).toBeGreaterThan(0.75);
    expect(counted() / real).toBeLessThan(1.33);
    engine.disconnect(client);
    expect(client.heldBytes).toBe(0);
  });
});
