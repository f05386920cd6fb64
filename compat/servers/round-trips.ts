import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

let echo: Promise<Socket> | undefined;

async function connectToEcho(): Promise<Socket> {
  const server = createServer({ noDelay: true }, (socket) => {
    socket.unref().pipe(socket);
    server.close();
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { address, port } = server.address() as AddressInfo;
  return connect({ host: address, port, noDelay: true });
}

/**
 * Resolves once a server in this process has read what was sent to it over loopback. Unlike a command, this leaves no
 * trace in that server's statistics. The first round trip may overtake what was sent, but not the second.
 */
export async function twoRoundTrips(): Promise<void> {
  echo ??= connectToEcho();
  const socket = (await echo).ref();
  for (const byte of '12') {
    socket.write(byte);
    await once(socket, 'data');
  }
  socket.unref();
}
