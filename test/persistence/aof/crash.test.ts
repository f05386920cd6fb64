import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Random } from '../../../src/base/random.ts';
import { startProgram, temporaryFolder } from '../../support/program.ts';
import { TestClient } from '../../support/test-client.ts';

/** What goes on when the kill comes. A slowed job would take minutes, so the kill lands in it on any machine. */
const SCENES = [
  { command: 'BGREWRITEAOF', slowed: true, interrupts: 'rewrite' },
  { command: 'BGSAVE', slowed: true, interrupts: 'save' },
  { command: 'BGREWRITEAOF' },
  { command: 'BGSAVE' },
  { command: 'PING' },
];
const MOMENTS = Math.max(Number(process.env.CRASHES ?? 0), SCENES.length);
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

async function repeatUntilKilled({ call }, command) {
  while (!(await call(command)).closed) await sleep(2);
}

/** A job that was cut short leaves its temporary file behind. */
function interruptedJobs({ dir, child }) {
  const hasLeftover = (folder) => readdirSync(folder).some((name) => name.startsWith(`temp-${child.pid}-`));
  return { save: hasLeftover(dir), rewrite: hasLeftover(join(dir, 'appendonlydir')) };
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
    const { command, slowed, interrupts } = SCENES[moment % SCENES.length];
    if (slowed) await program.call('CONFIG', 'SET', 'rdb-key-save-delay', 100_000);
    expect(await program.call(command)).toMatch(/started|PONG/);
    const repeating = repeatUntilKilled(program, command);
    // On a slow machine no rewrite would end in time, and its last steps would go untested.
    if (command === 'BGREWRITEAOF' && !slowed) await untilRewritten(program);
    await sleep(20 + random.below(150));
    program.child.kill('SIGKILL');
    await program.exited;
    acknowledged = await writing;
    await repeating;
    const interrupted = interruptedJobs(program);
    if (interrupts) expect(interrupted).toMatchObject({ [interrupts]: true });
    seen.rewrites += Number(interrupted.rewrite);
    seen.saves += Number(interrupted.save);
  }
  expect(Math.min(...acknowledged)).toBeGreaterThan(0);
  if (process.env.CRASHES) console.log({ acknowledged, killedDuring: seen });
});
