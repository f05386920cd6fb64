import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { RESPITE_VERSION } from '../../src/base/version.ts';
import { freePorts, runProgram, spawnProgram, startProgram, temporaryFolder } from '../support/program.ts';
import { TestClient } from '../support/test-client.ts';

test("takes redis-server's forms of flags", async () => {
  const { call } = await startProgram([
    ...['--bind', '127.0.0.1', '-::1', '--save', '--slowlog-log-slower-than', '-1', '--MaxMemory=1mb', '--hz 20'],
    ...['--client-output-buffer-limit', 'normal', '1k', '0', '0', '--client-output-buffer-limit', 'pubsub 1 2 3'],
    ...['--timeout', '5', '--timeout', '60', '--slave-priority', '7', '--no-appendfsync-on-rewrite', 'yes'],
    ...['--masterauth', '--pa ss"é'],
  ]);
  const expected = {
    bind: '127.0.0.1 -::1',
    save: '',
    'slowlog-log-slower-than': '-1',
    maxmemory: '1048576',
    hz: '20',
    'client-output-buffer-limit': 'normal 1000 0 0 slave 268435456 67108864 60 pubsub 1 2 3',
    timeout: '60',
    'replica-priority': '7',
    'no-appendfsync-on-rewrite': 'yes',
    masterauth: '--pa ss"\xc3\xa9',
  };
  expect(await call('CONFIG', 'GET', ...Object.keys(expected))).toEqual(Object.entries(expected).flat());
});

test.for([
  [['--prot', '1'], "unknown option '--prot' (Did you mean --port?)"],
  [['--maxmemory', '--hz', '5'], '--maxmemory: a value is missing'],
  [['--maxmemory', 'lots'], '--maxmemory: argument must be a memory value'],
  [['--dir', 'absent'], '--dir: No such file or directory'],
  [['--defaults'], '--defaults: include: takes one path'],
  [['absent\n.conf'], 'cannot read absent\\n.conf: no such file or directory'],
  [['--port', '0'], 'nothing to listen on: give a port and an address, or a unixsocket'],
])('%j gets one line that names the cause', async ([args, cause]) => {
  expect(await runProgram(args)).toMatchObject({ status: 1, stdout: '', stderr: `respite: ${cause}\n` });
});

test('prints its version', async () => {
  const version = await runProgram(['--version']);
  expect(version).toMatchObject({ status: 0, stdout: expect.stringContaining(RESPITE_VERSION) });
});

test("a start on a port in use fails, and leaves the running server's pid file", async () => {
  const { port, dir, child } = await startProgram(['--pidfile', 'pid']);
  const stderr = `respite: cannot listen on 127.0.0.1:${port}: address already in use\n`;
  for (const daemonize of ['no', 'yes']) {
    expect(await runProgram(['--port', port, '--pidfile', 'pid', '--daemonize', daemonize], { dir })).toMatchObject({
      status: 1,
      stderr,
    });
  }
  expect(readFileSync(join(dir, 'pid'), 'utf8')).toBe(`${child.pid}\n`);
});

test.for(['SIGINT', 'SIGTERM'])('%s stops it cleanly', async (signal) => {
  const { child, exited, dir } = await startProgram(['--pidfile', 'pid', '--unixsocket', 'socket']);
  child.kill(signal);
  expect(await exited).toMatchObject({ status: 0, stderr: '', stdout: expect.stringContaining(`Received ${signal}`) });
  expect(['pid', 'socket'].filter((name) => existsSync(join(dir, name)))).toEqual([]);
});

test('a cluster outlives SIGHUP, and SIGTERM stops every node', async () => {
  const { child, output, exited } = spawnProgram(['cluster', '--port', 0]);
  await expect.poll(() => output.stdout, { timeout: 20_000 }).toContain('Cluster ready');
  child.kill('SIGHUP');
  child.kill('SIGTERM');
  expect(await exited).toMatchObject({ status: 0, stderr: '' });
  expect(output.stdout.match(/Received SIGTERM/g)).toHaveLength(3);
});

test('outlives its standard output and SIGHUP', async () => {
  const { child, call, port } = await startProgram(['-'], { input: 'hz 42\n' });
  child.stdout.destroy();
  child.kill('SIGHUP');
  // The server logs that it drops this one.
  const browser = await TestClient.connect(port);
  browser.socket.write('POST / HTTP/1.1\r\n');
  await browser.closed;
  expect(await call('CONFIG', 'GET', 'hz')).toEqual(['hz', '42']);
});

test('runs as a daemon from a file, with paths that start from dir, and rewrites that file', async () => {
  const dir = temporaryFolder();
  const [port] = await freePorts(1);
  mkdirSync(join(dir, 'data'));
  writeFileSync(join(dir, 'redis.conf'), 'daemonize yes\ndir data\npidfile pid\nlogfile log\nhz 20\n');
  expect(await runProgram(['redis.conf', '--port', port, '--hz', 30], { dir })).toMatchObject({
    status: 0,
    stdout: '',
  });
  const pidFile = join(dir, 'data/pid');
  const pid = Number(readFileSync(pidFile, 'utf8'));
  onTestFinished(() => void (existsSync(pidFile) && process.kill(pid, 'SIGKILL')));
  expect(readFileSync(join(dir, 'data/log'), 'utf8')).toContain('Ready to accept connections');
  expect(await (await TestClient.connect(port)).call('CONFIG', 'REWRITE')).toBe('OK');
  expect(readFileSync(join(dir, 'redis.conf'), 'utf8')).toContain(
    `hz 30\n# Generated by CONFIG REWRITE\nport ${port}\n`,
  );
  process.kill(pid, 'SIGTERM');
  await expect.poll(() => existsSync(pidFile), { timeout: 10_000 }).toBe(false);
});

test("the container's health check tells a running server from a stopped one", async () => {
  const { port, child, exited } = await startProgram();
  const [silent] = await freePorts(1);
  const check = () =>
    promisify(execFile)(process.execPath, ['scripts/health-check.js'], {
      env: { HEALTH_CHECK_PORT: `${silent},${port}` },
    });
  expect(await check()).toMatchObject({ stdout: '+PONG\n' });
  child.kill();
  await exited;
  await expect(check()).rejects.toMatchObject({ code: 1 });
});
