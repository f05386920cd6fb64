import { checkOption } from '../../base/options.ts';
import type { ServerOptions } from '../../embedded/options.ts';
import type { RespiteServer } from '../../embedded/types.ts';
import { Cluster } from './cluster.ts';
import { MemoryConnector } from './connector.ts';
import { otherExports, RealRedis } from './real.ts';
import { Redis } from './redis.ts';
import { type Address, sharedAt } from './servers.ts';

// `respite-server/ioredis`, as `require` returns it. The files in `entry` give it its ESM form and its types.

function serverOf(client: Redis): RespiteServer {
  checkOption('the client', client, {
    expected: 'one that respite-server/ioredis made',
    holds: () => client?.options?.Connector === MemoryConnector,
    secret: true,
  });
  return sharedAt(client.options).server.view;
}

function serverAt(address: string | number | Address = {}, options?: ServerOptions): RespiteServer {
  // A client that never connects reads the address exactly as the application's client will.
  const reader = new RealRedis(address as string, { lazyConnect: true });
  return sharedAt(reader.options, options).server.view;
}

// As in ioredis, the exports are properties of the class. Assigning them would fail on the getters that it inherits.
const members = { ...otherExports, default: Redis, Redis, Cluster, serverOf, serverAt };
for (const [name, value] of Object.entries(members)) {
  Object.defineProperty(Redis, name, { value, enumerable: true, writable: true, configurable: true });
}

export default Redis;
