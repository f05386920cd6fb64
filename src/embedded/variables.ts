import type { RespiteServer } from './types.ts';

/** The environment variables that tell an application where a server listens. */
export function variablesOf({ url, host, port }: Pick<RespiteServer, 'url' | 'host' | 'port'>): Record<string, string> {
  return { REDIS_URL: url, REDIS_HOST: host, REDIS_PORT: String(port) };
}
