import type { Socket } from 'node:net';
import type { Link } from '../engine/client.ts';

export type Endpoints = Pick<Link, 'transport' | 'address' | 'localAddress' | 'local'>;

export const hostAndPort = (host = '?', port = 0): string =>
  host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;

const isLoopback = (host = ''): boolean => /^(?:::1$|(?:::ffff:)?127\.)/.test(host);

export function endpointsOf(socket: Socket, unixPath: string | undefined): Endpoints {
  if (unixPath) return { transport: 'unix', address: `${unixPath}:0`, localAddress: `${unixPath}:0`, local: true };
  return {
    transport: 'encrypted' in socket ? 'tls' : 'tcp',
    address: hostAndPort(socket.remoteAddress, socket.remotePort),
    localAddress: hostAndPort(socket.localAddress, socket.localPort),
    local: isLoopback(socket.remoteAddress),
  };
}
