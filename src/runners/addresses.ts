import { isIPv6 } from 'node:net';
// jsdom replaces the global one.
import { URL } from 'node:url';

const REDIS_PORT = 6379;

/** 127.0.0.0/8 and ::1, their names, and the unspecified addresses, which also lead there. All as a URL spells them. */
const LOOPBACK =
  /^((.+\.)?localhost|localhost\.localdomain|ip6-(localhost|loopback)|127(\.\d+){3}|0\.0\.0\.0|\[::1?\]|\[::ffff:7f..:.+\])$/;

/** Where a socket is asked to connect, as `net.connect` takes it. */
export interface Destination {
  readonly host?: string | null;
  readonly port?: number | string;
  readonly path?: string | null;
}

/** One spelling for each host, and `localhost` for all of loopback. */
function canonical(host: string): string {
  const url = `http://${isIPv6(host) ? `[${host.replace(/%.*/, '')}]` : host}`;
  const name = (URL.canParse(url) ? new URL(url).hostname : host).replace(/\.$/, '');
  return LOOPBACK.test(name) ? 'localhost' : name;
}

/** Reads `host`, `host:port` or `[IPv6]:port`. */
export function parseAddress(text: string): { host: string; port: number } | undefined {
  const [, name, bracketed, digits] = /^(?:([\w.-]+)|\[(.+)\])(?::(\d+))?$/.exec(text) ?? [];
  const port = digits === undefined ? REDIS_PORT : Number(digits);
  const host = name ?? (isIPv6(bracketed ?? '') ? bracketed : undefined);
  return host !== undefined && port >= 1 && port <= 65_535 ? { host, port } : undefined;
}

export function isAmong(addresses: readonly Destination[], { host, port, path }: Destination): boolean {
  // Node reports a host of another type itself.
  if (path || (host && typeof host !== 'string')) return false;
  return addresses.some(
    (each) => each.port === Number(port) && canonical(each.host || 'localhost') === canonical(host || 'localhost'),
  );
}

/** The addresses that the option `redirect` stands for. */
export function redirectedBy(redirect: boolean | readonly string[] = true): Destination[] {
  if (redirect === false) return [];
  const named = redirect === true ? [] : redirect.flatMap((text) => parseAddress(text) ?? []);
  return [{ host: 'localhost', port: REDIS_PORT }, ...named];
}
