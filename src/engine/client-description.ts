import type { Client } from './client.ts';
import type { ClientDescription } from './hooks.ts';

/** In the order in which Redis lists them. */
const FLAG_ORDER = [...'OSMPxbtRBdcuAUreT'];
const TYPE_FLAGS = { normal: undefined, pubsub: 'P', replica: 'S', master: 'M' } as const;

const secondsSince = (client: Client, time: number): number =>
  Math.max(0, Math.floor((client.engine.keyspace.now - time) / 1000));

export const ageOf = (client: Client): number => secondsSince(client, client.createdAt);

/** The bytes that wait in a client's buffers and in its transaction. */
export const bufferedBytesOf = ({ link, transaction }: Client): number =>
  link.inputBytes + link.outputBytes + (transaction?.bytes ?? 0);

function ownFlags({ type, monitoring, transaction, wait, link, touches }: Client): Set<string> {
  const flags = [
    monitoring && 'O',
    TYPE_FLAGS[type],
    transaction && 'x',
    wait && 'b',
    link.transport === 'unix' && 'U',
    !touches && 'T',
  ];
  return new Set(flags.filter((flag) => typeof flag === 'string'));
}

/** Connections borrow shared buffers and reserve none, so the fields about reserved space are 0. */
function bufferFields(client: Client): ClientDescription['fields'] {
  const { link, call, engine, transaction } = client;
  const words = engine.executor.client === client ? (call?.args.toArray() ?? []) : [];
  const argumentBytes = words.reduce((sum, word) => sum + word.length, 0);
  return {
    qbuf: link.inputBytes,
    'qbuf-free': 0,
    'argv-mem': argumentBytes,
    'multi-mem': transaction?.bytes ?? 0,
    rbs: 0,
    rbp: 0,
    obl: link.outputBytes,
    oll: 0,
    omem: link.outputBytes,
    'tot-mem': bufferedBytesOf(client) + argumentBytes,
    events: link.outputBytes > 0 ? 'rw' : 'r',
  };
}

/** The fields of CLIENT LIST, in order, with what features add through `hooks.describeClient`. */
export function describeClient(client: Client): ClientDescription['fields'] {
  const { link } = client;
  const flags = ownFlags(client);
  const fields = {
    ...{ id: client.id, addr: link.address, laddr: link.localAddress, fd: link.fd, name: client.name },
    ...{ age: ageOf(client), idle: secondsSince(client, client.activeAt), flags: '', db: client.db.number },
    ...{ sub: 0, psub: 0, ssub: 0, multi: client.transaction?.queued.length ?? -1, watch: 0 },
    ...bufferFields(client),
    ...{ cmd: client.call?.command.name ?? 'NULL', user: 'default', redir: -1, resp: client.reply.protocol },
    ...{ 'lib-name': client.libraryName, 'lib-ver': client.libraryVersion, 'io-thread': 0 },
  };
  client.engine.hooks.describeClient.run(client, { flags, fields });
  fields.flags = FLAG_ORDER.filter((flag) => flags.has(flag)).join('') || 'N';
  return fields;
}

/** One line of CLIENT LIST, without its line break. */
export const clientLine = (client: Client): string =>
  Object.entries(describeClient(client))
    .map(([name, value]) => `${name}=${value}`)
    .join(' ');
