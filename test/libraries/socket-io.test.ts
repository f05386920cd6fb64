import { once } from 'node:events';
import { createServer } from 'node:http';
import { createAdapter, createShardedAdapter } from '@socket.io/redis-adapter';
import { Server } from 'socket.io';
import { io } from 'socket.io-client';
import { expect, test } from 'vitest';
import { closing, eventually, startForLibrary } from './support.ts';

const PATIENT = { requestsTimeout: 20_000 };

/** A Socket.IO server with one client, which is in `room`. */
async function startNode(connect, makeAdapter, room) {
  const [publisher, subscriber] = [await connect(), await connect()];
  const http = createServer().listen(0, '127.0.0.1');
  const server = new Server(http, { adapter: makeAdapter(publisher, subscriber, PATIENT) });
  closing(server, async () => {
    await server.close();
    // The adapter does not wait for its last commands.
    await Promise.all([publisher.ping(), subscriber.ping()]);
  });
  await once(http, 'listening');
  const joined = once(server, 'connection').then(([socket]) => socket.join(room));
  const client = closing(io(`http://127.0.0.1:${http.address().port}`, { transports: ['websocket'] }));
  const received = [];
  client.on('news', (news) => received.push(news));
  await joined;
  await subscriber.ping();
  return { server, received };
}

test.each([
  ['plain', 'ioredis', createAdapter],
  ['plain', 'nodeRedis', createAdapter],
  ['sharded', 'nodeRedis', createShardedAdapter],
])('the %s adapter over %s joins two servers', async (_, client, makeAdapter) => {
  const respite = await startForLibrary();
  const east = await startNode(respite[client], makeAdapter, 'east');
  const west = await startNode(respite[client], makeAdapter, 'west');
  const bytes = Buffer.from([0, 13, 10, 255]);
  east.server.to('west').emit('news', bytes);
  east.server.emit('news', 'to all');
  await eventually(() => west.received).toEqual([bytes, 'to all']);
  await eventually(() => east.received).toEqual(['to all']);
  const sockets = await east.server.fetchSockets();
  expect(sockets.map(({ rooms }) => [...rooms].at(-1)).sort()).toEqual(['east', 'west']);
});
