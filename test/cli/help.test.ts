import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { configFrom } from '../../src/engine/config/startup.ts';
import { runProgram, spawnProgram, startProgram } from '../support/program.ts';
import { TestClient } from '../support/test-client.ts';

test.for([[[]], [['run']], [['cluster']], [['cli']]])(
  'the help of %j fits one screen, however it is asked for',
  async ([command]) => {
    const [flag, word] = await Promise.all([runProgram([...command, '--help']), runProgram(['help', ...command])]);
    expect(flag).toMatchObject({ status: 0, stderr: '' });
    expect(word).toEqual(flag);
    expect(flag.stdout).toContain(`Examples:\n  ${['respite', ...command].join(' ')}`);
    const lines = flag.stdout.trimEnd().split('\n');
    expect(lines.length).toBeLessThanOrEqual(24);
    expect(lines.filter((line) => line.length > 80)).toEqual([]);
  },
);

test('the full list has the parameters that have an effect', async () => {
  const [all, cluster] = await Promise.all([runProgram(['help', 'all']), runProgram(['cluster', '--help-all'])]);
  expect(all).toMatchObject({ status: 0, stdout: expect.stringContaining('--unixsocket <value>') });
  expect(all.stdout).not.toContain('--activedefrag');
  expect(cluster).toMatchObject({ status: 0, stdout: expect.not.stringContaining('--unixsocket <value>') });
});

test('help on something else names what there is', async () => {
  expect(await runProgram(['help', 'walk'])).toMatchObject({
    status: 1,
    stderr: "respite: there is no help on 'walk': ask for run, cluster, cli or all\n",
  });
});

/** Each resolves to the reply to `CONFIG GET ?*`, which unlike `*` has every parameter, of a server that the command has started. */
const CONFIG_OF = {
  '': async () => (await startProgram()).call('CONFIG', 'GET', '?*'),
  async run() {
    const script = `new (require(${JSON.stringify(createRequire(import.meta.url).resolve('ioredis'))}).Redis)(process.env.REDIS_URL)
      .config('GET', '?*').then((reply) => process.stdout.write(JSON.stringify(reply), () => process.exit()))`;
    return JSON.parse((await runProgram(['run', '--', process.execPath, '-e', script])).stdout);
  },
  async cluster() {
    const { output } = spawnProgram(['cluster', '--port', 0]);
    await expect.poll(() => output.stdout, { timeout: 20_000 }).toContain('Cluster ready');
    const client = await TestClient.connect(Number(/primary [\d.]+:(\d+)/.exec(output.stdout)[1]));
    return client.call('CONFIG', 'GET', '?*');
  },
};

test.for(Object.keys(CONFIG_OF))('respite %s uses the defaults that its help shows', async (command) => {
  const { stdout } = await runProgram([command, '--help-all'].filter(Boolean));
  const shown = new Map(
    Array.from(stdout.matchAll(/^ {2}--(\S+) <value>.*\(default: (.*)\)$/gm), ([, ...pair]) => pair),
  );
  expect(shown.size).toBeGreaterThan(50);
  const reply = await CONFIG_OF[command]();
  // These depend on where the server runs.
  for (const name of ['port', 'dir', 'maxclients']) shown.delete(name);
  for (const [name, text] of shown) {
    const used = reply[reply.findIndex((word, at) => at % 2 === 0 && word === name) + 1];
    expect([name, used]).toEqual([name, configFrom([[name, text.replace('""', '')]]).format(name)]);
  }
});
