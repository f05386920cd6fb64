import type { Client } from './client.ts';
import { ReportFields } from './dialects/report-fields.ts';
import { HEAP_BYTES } from './heap-sizes.ts';
import type { ClientDescription } from './hooks.ts';

/** In the order in which Redis lists them. */
const FLAG_ORDER = [...'OSMPxbtRBdcuAUreTI'];
/** A line of CLIENT LIST without the client's names. */
const LINE_BYTES = 550;
const TYPE_FLAGS = { normal: undefined, pubsub: 'P', replica: 'S', master: 'M' } as const;

const secondsSince = (client: Client, time: number): number =>
  Math.max(0, Math.floor((client.engine.keyspace.state.now - time) / 1000));

export const ageOf = (client: Client): number => secondsSince(client, client.createdAt);

/** The bytes that wait in a client's buffers and in its transaction. */
export const bufferedBytesOf = ({ link, transaction }: Client): number =>
  link.inputBytes + link.outputBytes + (transaction?.bytes ?? 0);

const labelBytesOf = ({ name, libraryName, libraryVersion }: Client): number =>
  name.length + libraryName.length + libraryVersion.length;

/** All that is kept for a client: `tot-mem`, which counts toward `maxmemory-clients`. */
export const memoryOf = (client: Client): number =>
  (client.link.transport === 'internal' ? 0 : HEAP_BYTES.connection) +
  bufferedBytesOf(client) +
  labelBytesOf(client) +
  client.heldBytes;

function ownFlags({ type, monitoring, transaction, wait, link, touches, evictable }: Client): Set<string> {
  const flags = [
    monitoring && 'O',
    TYPE_FLAGS[type],
    transaction && 'x',
    wait && 'b',
    link.transport === 'unix' && 'U',
    !evictable && 'e',
    !touches && 'T',
  ];
  return new Set(flags.filter((flag) => typeof flag === 'string'));
}

const TOTALS_SINCE = { redis: '8.2.0', valkey: '8.0.0' };

/** A reply is always a copy, so no output shares its memory with a stored value. */
const sharingFields = ({ engine, link }: Client): ClientDescription['fields'] =>
  engine.dialect.has('8.8.0') ? { 'omem-shared': 0, 'omem-unshared': link.outputBytes } : {};

const trafficFields = ({ engine: { dialect }, traffic }: Client): ClientDescription['fields'] => ({
  ...(dialect.has(TOTALS_SINCE) && {
    'tot-net-in': traffic.inputBytes,
    'tot-net-out': traffic.outputBytes,
    'tot-cmds': traffic.commands,
  }),
  ...(dialect.has('8.8.0') && {
    'read-events': traffic.reads,
    'avg-pipeline-len-sum': traffic.pipelinedRequests,
    'avg-pipeline-len-cnt': traffic.pipelines,
  }),
});

/** Connections borrow shared buffers and reserve none, so the fields about reserved space are 0. */
function bufferFields(client: Client): ClientDescription['fields'] {
  const { link, call, engine, transaction } = client;
  const argumentBytes = engine.executor.client === client ? (call?.args.byteLength ?? 0) : 0;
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
    ...(engine.dialect.traits.insertsNewFields && sharingFields(client)),
    'tot-mem': memoryOf(client) + argumentBytes,
    events: link.outputBytes > 0 ? 'rw' : 'r',
  };
}

/** The fields of CLIENT LIST, in order, with what features add through `hooks.describeClient`. */
export function describeClient(client: Client): ClientDescription['fields'] {
  const { link } = client;
  const flags = ownFlags(client);
  const fields = {
    ...{ id: client.id, addr: link.address, laddr: link.localAddress, fd: link.fd, name: client.name },
    ...{ age: ageOf(client), idle: secondsSince(client, client.activeAt), flags: '', capa: '', db: client.db.number },
    ...{ sub: 0, psub: 0, ssub: 0, multi: client.transaction?.queued.length ?? -1, watch: 0 },
    ...bufferFields(client),
    ...{ cmd: client.call?.command.name ?? 'NULL', user: 'default', redir: -1, resp: client.reply.protocol },
    ...{ 'lib-name': client.libraryName, 'lib-ver': client.libraryVersion, 'io-thread': 0 },
    ...trafficFields(client),
    // They go last unless `bufferFields` has given them their place.
    ...sharingFields(client),
  };
  client.engine.hooks.describeClient.run(client, { flags, fields });
  fields.flags = FLAG_ORDER.filter((flag) => flags.has(flag)).join('') || 'N';
  return client.engine.service(ReportFields).keep(fields);
}

/** One line of CLIENT LIST, without its line break. A value is cut off after `longest` characters. */
export const clientLine = (client: Client, longest = Infinity): string =>
  Object.entries(describeClient(client))
    .map(([name, value]) => `${name}=${String(value).slice(0, longest)}`)
    .join(' ');

/** About what its line of CLIENT LIST takes on the heap while it is put together. */
export const lineBytesOf = (client: Client): number => 2 * (LINE_BYTES + labelBytesOf(client));
