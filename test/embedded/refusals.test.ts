import { expect, onTestFinished, test } from 'vitest';
import { RespiteError, startServer } from '../../src/index.ts';
import { temporaryFolder } from '../support/program.ts';

async function start(options) {
  const server = await startServer(options);
  onTestFinished(() => server.stop());
  return server;
}

async function expectNoRestore(server) {
  const empty = await (await start()).snapshot();
  await expect(server.restore(empty)).rejects.toThrow(/cannot restore a snapshot/);
  expect(await server.call('GET', 'k')).toBe('v');
}

test('a server with an append-only file refuses to restore a snapshot', async () => {
  const server = await start({ appendonly: true, dir: temporaryFolder() });
  await server.call('SET', 'k', 'v');
  await expectNoRestore(server);
});

test('so do a primary and its replica', async () => {
  const primary = await start({ dir: temporaryFolder() });
  await primary.call('SET', 'k', 'v');
  const replica = await start({ replicaof: `127.0.0.1 ${primary.port}`, dir: temporaryFolder() });
  await expect.poll(() => replica.call('GET', 'k'), { timeout: 10_000 }).toBe('v');
  await expectNoRestore(primary);
  await expectNoRestore(replica);
});

test('a stopped server says so', async () => {
  const server = await start();
  const snapshot = await server.snapshot();
  await server.stop();
  await expect(server.snapshot()).rejects.toThrow(new RespiteError('the server has stopped'));
  await expect(server.restore(snapshot)).rejects.toThrow(new RespiteError('the server has stopped'));
});

test('at most 1,000 faults are in force, whichever way they are added', async () => {
  const server = await start({ enableControlCommand: 'yes' });
  const add = () => server.faults.add({ command: 'GET', error: 'ERR no' });
  const addByCommand = () => server.call('RESPITE', 'FAULT', 'DROP');
  const [removeFirst] = Array.from({ length: 1000 }, add);
  expect(add).toThrow('at most 1000 faults');
  await expect(addByCommand()).rejects.toThrow('at most 1000 faults');
  removeFirst();
  expect(await addByCommand()).toBe('OK');
});
