import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Random } from '../../../src/base/random.ts';
import { parseInfo } from '../../support/info.ts';
import { startProgram, temporaryFolder } from '../../support/program.ts';
import { TestClient } from '../../support/test-client.ts';

const MOMENTS = Number(process.env.CRASHES ?? 5);
const WRITERS = 4;
const FLAGS = ['--bind', '127.0.0.1', '--appendonly', 'yes', '--appendfsync', 'always', '--save', ''];
const COUNT = "redis.call('RPUSH', KEYS[1], ARGV[1]) return redis.call('INCR', KEYS[2])";
const FILL = "for i = 1, 3000 do redis.call('SET', 'filler' .. i, i) end";

/** Resolves to the last acknowledged count. */
async function writeUntilKilled(client, writer, count) {
  for (;;) {
    const reply = await client.call('EVAL', COUNT, 2, `list${writer}`, `count${writer}`, count + 1);
    if (reply.closed) return count;
    expect(reply).toBe(++count);
  }
}

/** Resolves to what INFO last said. */
async function saveUntilKilled({ call }, command) {
  for (let latest = {}; ; await sleep(2)) {
    await call(command);
    const info = await call('INFO', 'persistence');
    if (info.closed) return latest;
    latest = parseInfo(info);
  }
}

async function untilRewritten({ output }) {
  while (!output.stdout.includes('rewrite finished successfully')) await sleep(1);
}

async function expectAtLeast({ call }, writer, acknowledged) {
  const count = Number(await call('GET', `count${writer}`));
  expect([acknowledged, acknowledged + 1]).toContain(count);
  expect(await call('LRANGE', `list${writer}`, 0, -1)).toEqual(Array.from({ length: count }, (_, i) => `${i + 1}`));
  return count;
}

test(`kill -9 at ${MOMENTS} moments loses no acknowledged write`, { timeout: 20_000 * MOMENTS }, async () => {
  const random = new Random(Number(process.env.SEED ?? 1));
  const dir = temporaryFolder();
  const seen = { rewrites: 0, saves: 0 };
  let acknowledged = Array(WRITERS).fill(0);
  for (let moment = 0; ; moment++) {
    const program = await startProgram(FLAGS, { dir });
    if (moment === 0) await program.call('EVAL', FILL, 0);
    const counts = await Promise.all(acknowledged.map((count, writer) => expectAtLeast(program, writer, count)));
    expect(await program.call('GET', 'filler3000')).toBe('3000');
    if (moment === MOMENTS) break;
    const clients = await Promise.all(counts.map(() => TestClient.connect(program.port)));
    const writing = Promise.all(clients.map((client, writer) => writeUntilKilled(client, writer, counts[writer])));
    const saving = saveUntilKilled(program, ['BGREWRITEAOF', 'BGSAVE', 'BGREWRITEAOF', 'PING'][moment % 4]);
    // On a slow machine no rewrite would end in time, and its last steps would go untested.
    if (moment % 4 === 2) await untilRewritten(program);
    await sleep(20 + random.below(150));
    program.child.kill('SIGKILL');
    await program.exited;
    acknowledged = await writing;
    const info = await saving;
    seen.rewrites += Number(info.aof_rewrite_in_progress ?? 0);
    seen.saves += Number(info.rdb_bgsave_in_progress ?? 0);
  }
  expect(Math.min(...acknowledged)).toBeGreaterThan(0);
  if (process.env.CRASHES) console.log({ acknowledged, killedDuring: seen });
});
