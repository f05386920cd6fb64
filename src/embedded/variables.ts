import type { RespiteServer } from './types.ts';

type Reachable = Pick<RespiteServer, 'url' | 'host' | 'port' | 'rest'>;

/** The environment variables that tell an application where a server listens. */
export function variablesOf({ url, host, port, rest }: Reachable): Record<string, string> {
  return {
    REDIS_URL: url,
    REDIS_HOST: host,
    REDIS_PORT: String(port),
    ...(rest && {
      UPSTASH_REDIS_REST_URL: rest.url,
      UPSTASH_REDIS_REST_TOKEN: rest.token,
      KV_REST_API_URL: rest.url,
      KV_REST_API_TOKEN: rest.token,
    }),
  };
}
