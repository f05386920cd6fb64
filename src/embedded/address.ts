import { HttpToken } from '../engine/acl/http-token.ts';
import type { Config } from '../engine/config/config.ts';
import type { Engine } from '../engine/engine.ts';
import { hostAndPort } from '../server/endpoints.ts';
import type { RespiteServer } from './types.ts';

const LOOPBACK_OF: Readonly<Record<string, string>> = {
  '*': '127.0.0.1',
  '0.0.0.0': '127.0.0.1',
  '::*': '::1',
  '::': '::1',
};

type Address = Pick<RespiteServer, 'url' | 'host' | 'port' | 'tlsPort' | 'linePort' | 'sizedPort' | 'httpPort'>;

function urlOf(config: Config, host: string): string {
  const { port, 'tls-port': tlsPort, requirepass, unixsocket } = config.values;
  const login = requirepass === '' ? '' : `default:${encodeURIComponent(requirepass)}@`;
  if (port !== 0) return `redis://${login}${hostAndPort(host, port)}`;
  if (tlsPort !== 0) return `rediss://${login}${hostAndPort(host, tlsPort)}`;
  return `unix://${login}${config.resolvePath(unixsocket)}`;
}

/** Where clients in this machine reach a server that has started. */
export function addressOf(config: Config): Address {
  const { values } = config;
  const bound = (values.bind[0] ?? '*').replace(/^-/, '');
  const host = LOOPBACK_OF[bound] ?? bound;
  return {
    url: urlOf(config, host),
    host,
    port: values.port,
    tlsPort: values['tls-port'] || undefined,
    linePort: values['line-port'] || undefined,
    sizedPort: values['sized-port'] || undefined,
    httpPort: values['http-port'] || undefined,
  };
}

/** Where they reach its REST API, if that is open. */
export function restOf(engine: Engine): RespiteServer['rest'] {
  const { host, httpPort } = addressOf(engine.config);
  if (httpPort === undefined) return undefined;
  return { url: `http://${hostAndPort(host, httpPort)}`, token: engine.service(HttpToken).value };
}
