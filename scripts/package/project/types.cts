import type { Redis as RealRedis } from 'ioredis';
import { type RespiteServer, startServer } from 'respite-server';
import Redis, { Command, type Redis as Named, serverOf } from 'respite-server/ioredis';
import 'respite-server/ioredis/register';

export { Ring } from 'respite-server/ring';
export const server: Promise<RespiteServer> = startServer({ maxKeys: 1, maxmemory: '1mb', appendfsync: 'always' });
// @ts-expect-error
startServer({ maxKeys: 'many' });
// @ts-expect-error
startServer({ appendfsync: 'sometimes' });

const mocked = new Redis({ data: { key: 'value' }, keyPrefix: 'app:' });
export const client: RealRedis = mocked;
export const clients: Named[] = [mocked, new Redis(6380), new Redis('redis://cache', { lazyConnect: true })];
export const behind: RespiteServer = serverOf(client.duplicate());
export const command: Command = new Command('ping');
// @ts-expect-error
new Redis({ data: 'none' });
