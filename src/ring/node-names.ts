import { ConfigurationError } from '../base/errors.ts';
import type { NodeTarget, RingNode } from './options.ts';

export interface NamedNode {
  readonly name: string;
  readonly target: NodeTarget;
  /** What two nodes must not share, whatever their names: the address, or the cache itself. */
  readonly identity: unknown;
}

/** It leaves out the password. Undefined for anything but a Redis URL. */
export function addressOf(url: string): string | undefined {
  if (!URL.canParse(url)) return undefined;
  const { protocol, hostname, port, pathname } = new URL(url);
  if (!/^rediss?:$/.test(protocol) || hostname === '') return undefined;
  return `${hostname.toLowerCase()}:${port || 6379}${/^\/?0?$/.test(pathname) ? '' : pathname}`;
}

function identityOf(target: NodeTarget): unknown {
  // Not instanceof: the cache may come from the package's other module format.
  const identity =
    typeof target === 'string' ? addressOf(target) : typeof target?.removeExpired === 'function' && target;
  if (!identity)
    throw new ConfigurationError('a node must be a redis:// URL, a Cache, or { name, target } with one of them');
  if (typeof target === 'string') checkDatabase(new URL(target));
  return identity;
}

/** ioredis would take a database that is not a number for database 0. */
function checkDatabase({ host, pathname, searchParams }: URL): void {
  const database = pathname.slice(1) || searchParams.get('db');
  if (database && Number.isNaN(Number.parseInt(database, 10)))
    throw new ConfigurationError(`the database in the URL of ${host} must be a number`);
}

/** Names a node that is to join `others`. */
export function nameNode(node: RingNode, others: readonly NamedNode[]): NamedNode {
  const given =
    typeof node === 'object' && node !== null && 'target' in node ? node : { name: undefined, target: node };
  const identity = identityOf(given.target);
  const name = given.name ?? (typeof identity === 'string' ? identity : freeCacheName(others));
  if (typeof name !== 'string' || name === '')
    throw new ConfigurationError("a node's name must be a string that is not empty");
  const twin = others.find((other) => other.name === name || other.identity === identity);
  if (twin) throw new ConfigurationError(`duplicate node ${twin.name}`);
  return { name, target: given.target, identity };
}

function freeCacheName(others: readonly NamedNode[]): string {
  for (let number = 1; ; number++) if (!others.some(({ name }) => name === `cache-${number}`)) return `cache-${number}`;
}
