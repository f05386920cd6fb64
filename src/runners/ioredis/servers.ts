import type { RedisOptions } from 'ioredis';
import { ConfigurationError } from '../../base/errors.ts';
import { FakeTimers } from '../../base/fake-timers.ts';
import { MemoryServer } from '../../embedded/memory-server.ts';
import type { ServerOptions } from '../../embedded/options.ts';
import type { Engine } from '../../engine/engine.ts';
import { hostAndPort } from '../../server/endpoints.ts';
import { CallOrder } from './call-order.ts';
import { jestHasFinished } from './jest.ts';

export type Address = Pick<RedisOptions, 'host' | 'port' | 'path'>;

/** All that the clients of one address share. */
export interface Shared {
  readonly server: MemoryServer;
  readonly callOrder: CallOrder;
  /** How many connections were made, which gives each a port of its own in CLIENT LIST. */
  connections: number;
}

/**
 * Respite's only state that outlives its owner. `new Redis()` is given nothing but an address, and clients of the same
 * address must meet, so this stands in for the network. A test runner that loads its modules afresh for each test file
 * thereby gives each file empty servers.
 */
const sharedByAddress = new Map<string, Shared>();

const LOOPBACK = ['localhost', '127.0.0.1', '::1', '0.0.0.0'];

function urlOf({ host, port, path }: Address): string {
  if (path) return `unix://${path}`;
  const name = (host || 'localhost').toLowerCase();
  return `redis://${hostAndPort(LOOPBACK.includes(name) ? 'localhost' : name, port || 6379)}`;
}

/** A running timer would keep a finished test file in the memory of Jest's worker. */
function restAfterJest({ hooks, upkeep }: Engine): void {
  hooks.tick.add(() => jestHasFinished() && upkeep.stop());
}

/** Starts the server of an address at its first use. Only that use may give options. */
export function sharedAt(address: Address, options?: ServerOptions): Shared {
  const url = urlOf(address);
  const known = sharedByAddress.get(url);
  if (known && options) throw new ConfigurationError(`the server at ${url} has started, so it takes no options`);
  if (known) return known;
  const server = new MemoryServer(
    { url, host: address.host || 'localhost', port: address.port || 6379 },
    { clock: 'timers', ...options },
    { fakeTimers: new FakeTimers(globalThis, jestHasFinished), prepare: restAfterJest },
  );
  const shared = { server, callOrder: new CallOrder(), connections: 0 };
  sharedByAddress.set(url, shared);
  return shared;
}
