import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, isIP, type Socket } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { ConnectionFailure, Failure, reasonOf } from './failure.ts';
import type { Address, Options } from './options.ts';

const KEEP_ALIVE_MS = 15_000;

export function nameOf({ host, port, path }: Address): string {
  return path ?? `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

export function readFile(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new Failure(`Can't open file '${path}': ${reasonOf(error)}`);
  }
}

function tlsOptionsOf({ host }: Address, { sni, cacert, cert, key, insecure }: Options): ConnectionOptions {
  if ((cert === undefined) !== (key === undefined)) throw new Failure('Options --cert and --key go together.');
  return {
    servername: sni ?? (isIP(host) ? undefined : host),
    rejectUnauthorized: !insecure,
    // redis-cli never checks the name, and certificates from a private authority often have none that fits. A public
    // authority signs for anybody, so there the name is all that identifies the server.
    ...(cacert && { ca: readFile(cacert), checkServerIdentity: () => undefined }),
    ...(cert && key && { cert: readFile(cert), key: readFile(key) }),
  };
}

export async function openSocket(address: Address, options: Options, signal?: AbortSignal): Promise<Socket> {
  const { host, port, path } = address;
  const target = path === undefined ? { host, port, family: options.family } : { path };
  const secure = options.tls && tlsOptionsOf(address, options);
  let socket: Socket | undefined;
  let timer: NodeJS.Timeout | undefined;
  try {
    // Loading TLS takes longer than all the rest of a command.
    socket = secure ? (await import('node:tls')).connect({ ...target, ...secure }) : connect(target);
    const giveUp = (): void => void socket?.destroy(new Error('Connection timed out'));
    if (options.connectTimeoutMs > 0) timer = setTimeout(giveUp, options.connectTimeoutMs);
    await once(socket, secure ? 'secureConnect' : 'connect', { signal });
    return socket.setNoDelay().setKeepAlive(true, KEEP_ALIVE_MS);
  } catch (error) {
    socket?.destroy();
    throw new ConnectionFailure(`Could not connect to Redis at ${nameOf(address)}: ${reasonOf(error)}`);
  } finally {
    clearTimeout(timer);
  }
}
