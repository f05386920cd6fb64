import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, onTestFinished, test } from 'vitest';
import { freePorts, PROGRAM, temporaryFolder } from '../support/program.ts';
import { TestClient } from '../support/test-client.ts';

const FULL = 'ERR max number of clients reached';

function spawnWithLimit(limit, args) {
  const words = ['-c', `ulimit -n ${limit} && exec "$@"`, 'sh', process.execPath, PROGRAM, ...args.map(String)];
  const child = spawn('/bin/sh', words, { cwd: temporaryFolder() });
  const program = { output: '', closed: once(child, 'close') };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (program.output += text));
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await program.closed;
  });
  return program;
}

/** Connects one client after another, and returns those that are served and what the others are told. */
async function crowd(ports, count) {
  const [served, refusals] = [[], new Set()];
  for (let i = 0; i < count; i++) {
    const client = await TestClient.connect(ports[i % ports.length]);
    onTestFinished(() => void client.socket.destroy());
    const reply = await client.call('PING');
    if (reply === 'PONG') served.push(client);
    else refusals.add(reply.error);
  }
  return { served, refusals: [...refusals] };
}

describe.runIf(process.platform === 'linux')('with 128 descriptors', () => {
  test('maxclients is lowered, and a full server still saves and runs scripts', async () => {
    const [port] = await freePorts(1);
    const program = spawnWithLimit(128, ['--port', port, '--appendonly', 'yes']);
    await expect.poll(() => program.output, { timeout: 20_000 }).toContain('Ready to accept');
    expect(program.output).toContain('maxclients has been reduced to 80');
    const { served, refusals } = await crowd([port], 140);
    expect([served.length, refusals]).toEqual([80, [FULL]]);
    const [client] = served;
    expect([await client.call('SAVE'), await client.call('EVAL', 'return 7', 0)]).toEqual(['OK', 7]);
    expect((await client.call('CONFIG', 'SET', 'maxclients', 81)).error).toBe(
      "ERR CONFIG SET failed (possibly related to argument 'maxclients') - " +
        'The operating system is not able to handle the specified number of clients, try with 80',
    );
    expect(await client.call('CONFIG', 'GET', 'maxclients')).toEqual(['maxclients', '80']);
    for (const most of [50, 80]) expect(await client.call('CONFIG', 'SET', 'maxclients', most)).toBe('OK');
  });

  test('servers that share a process keep a reserve between them', async () => {
    const program = spawnWithLimit(128, ['cluster', '--port', 0]);
    await expect.poll(() => program.output, { timeout: 20_000 }).toContain('Cluster ready');
    const ports = Array.from(program.output.matchAll(/primary [\d.]+:(\d+)/g), ([, port]) => Number(port));
    const { served, refusals } = await crowd(ports, 140);
    expect(refusals).toEqual([FULL]);
    expect([await served[0].call('SAVE'), await served[0].call('EVAL', 'return 7', 0)]).toEqual(['OK', 7]);
  });
});

test.runIf(process.platform === 'linux')('a limit that leaves no client stops the start', async () => {
  const program = spawnWithLimit(48, ['--port', ...(await freePorts(1))]);
  expect(await program.closed).toEqual([1, null]);
  expect(program.output).toBe("respite: 'ulimit -n' is 48, and a server needs more than 48\n");
});
