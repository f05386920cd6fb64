import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { takeSnapshotSync } from '../../src/persistence/snapshot.ts';
import { parseInfo } from '../support/info.ts';
import { encodeRequest } from '../support/test-client.ts';
import { startTestServer } from '../support/test-server.ts';

export const until = (read) => expect.poll(read, { interval: 3, timeout: 10_000 });
export const infoOf = async (server) => parseInfo(await server.call('INFO'));
export const untilInfo = (server, fields) => until(() => infoOf(server)).toMatchObject(fields);
export const untilLinked = (replica) => untilInfo(replica, { master_link_status: 'up' });

export function scratchFolder() {
  const dir = mkdtempSync(join(tmpdir(), 'respite-replication-'));
  onTestFinished(() => rmSync(dir, { recursive: true }));
  return dir;
}

export async function startReplicaOf(primary, settings = {}) {
  const replica = await startTestServer({ replicaof: `127.0.0.1 ${primary.port}`, ...settings });
  await untilLinked(replica);
  return replica;
}

export async function startPair(primarySettings = {}, replicaSettings = {}) {
  const primary = await startTestServer(primarySettings);
  return { primary, replica: await startReplicaOf(primary, replicaSettings) };
}

export const untilInStep = (primary, replica) =>
  until(async () => {
    const [ahead, behind] = [await infoOf(primary), await infoOf(replica)];
    return ['master_replid', 'master_repl_offset'].every((field) => ahead[field] === behind[field]);
  }).toBe(true);

/** Commands as they stand in the stream, from lines of words. */
export const wire = (...lines) => lines.map((line) => encodeRequest(line.split(' ')).toString('latin1')).join('');

/** A bare connection that sends these commands, and collects what comes back in `received`. */
export async function openRaw(server, ...lines) {
  const socket = connect(server.port, '127.0.0.1').setEncoding('latin1');
  const raw = { socket, received: '' };
  socket.on('error', () => {}).on('data', (text) => (raw.received += text));
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  socket.write(wire(...lines));
  return raw;
}

/** A primary that answers the handshake, and leaves each PSYNC to the test, in `requests`. */
export async function startScriptedPrimary() {
  const requests = [];
  const sockets = [];
  const server = createServer((socket) => {
    sockets.push(socket.setEncoding('latin1').on('error', () => {}));
    socket.on('data', (text) => {
      const [, , name, , ...rest] = text.split('\r\n');
      if (name === 'PSYNC') requests.push({ socket, id: rest[0], offset: Number(rest[2]) });
      else if (rest[0] !== 'ACK') socket.write('+OK\r\n');
    });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  const nextRequest = async () => {
    await until(() => requests.length).toBeGreaterThan(0);
    return requests.shift();
  };
  return { port: server.address().port, nextRequest };
}

export const ID = 'a'.repeat(40);

export async function snapshotWith(...lines) {
  const source = await startTestServer();
  for (const line of lines) await source.call(...line.split(' '));
  let snapshot = '';
  takeSnapshotSync(source.engine, (chunk) => (snapshot += chunk.toString('latin1')));
  return snapshot;
}

/** A replica at offset 100 of a primary that the test plays. */
export async function followScriptedPrimary(settings = {}) {
  const primary = await startScriptedPrimary();
  const snapshot = await snapshotWith('SET old 1');
  const replica = await startTestServer({ replicaof: `127.0.0.1 ${primary.port}`, ...settings });
  const { socket } = await primary.nextRequest();
  socket.write(`\n+FULLRESYNC ${ID} 100\r\n\n\n$${snapshot.length}\r\n${snapshot}`, 'latin1');
  await untilLinked(replica);
  return { primary, replica, socket };
}
