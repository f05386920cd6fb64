import { type RespiteServer, startServer } from 'respite-server';

export { Ring } from 'respite-server/ring';
export const server: Promise<RespiteServer> = startServer({ maxKeys: 1, maxmemory: '1mb', appendfsync: 'always' });
// @ts-expect-error
startServer({ maxKeys: 'many' });
// @ts-expect-error
startServer({ appendfsync: 'sometimes' });
