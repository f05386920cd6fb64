import { RespiteError } from '../base/errors.ts';
import type { Engine } from '../engine/engine.ts';
import { History } from './history.ts';
import type { PrimarySocket } from './primary-socket.ts';

/** A primary's answer to PSYNC. One that lets a replica resume may have taken a new id. */
export type Offer =
  | { readonly kind: 'full'; readonly id: string; readonly offset: number }
  | { readonly kind: 'resume'; readonly id: string | undefined };

const NEWEST_VALKEY_READ = '9.1.0';

const unexpected = (request: string, answer: string): RespiteError =>
  new RespiteError(`it answered ${request} with: ${answer}`);

/** Logs in, and says who we are. */
export async function introduce({ config: { values } }: Engine, primary: PrimarySocket): Promise<void> {
  const pong = await primary.ask('PING');
  if (!/^(\+|-NOAUTH|-NOPERM)/.test(pong)) throw unexpected('PING', pong);
  if (values.masterauth !== '') {
    const user = values.masteruser === '' ? [] : [values.masteruser];
    const answer = await primary.ask('AUTH', ...user, values.masterauth);
    // An answer about an unknown command quotes its arguments.
    if (answer.startsWith('-')) throw unexpected('AUTH', answer.replace(/, with args beginning with.*/, ''));
  }
  // A primary that refuses one of these can still be followed.
  const ownPort = (values['tls-replication'] && values['tls-port']) || values.port;
  await primary.ask('REPLCONF', 'listening-port', values['replica-announce-port'] || ownPort);
  if (values['replica-announce-ip'] !== '') await primary.ask('REPLCONF', 'ip-address', values['replica-announce-ip']);
  await primary.ask('REPLCONF', 'capa', 'eof', 'capa', 'psync2', 'capa', 'redis-rdb');
  // Without this, Valkey 9 writes RDB 11 for us, and fails once a hash field has a TTL.
  await primary.ask('REPLCONF', 'version', NEWEST_VALKEY_READ);
}

/** With `handsOver`, the other server is our replica, and is to become the primary first. */
export async function requestStream(engine: Engine, primary: PrimarySocket, handsOver: boolean): Promise<Offer> {
  const { id, offset, backlog } = engine.service(History);
  const place = backlog ? [id, offset + 1] : ['?', -1];
  const answer = await primary.ask('PSYNC', ...place, ...(handsOver ? ['FAILOVER'] : []));
  const full = /^\+FULLRESYNC (\w{40}) (\d{1,16})$/.exec(answer);
  if (full) return { kind: 'full', id: full[1], offset: Number(full[2]) };
  const resumed = /^\+CONTINUE(?: (\w{40}))?$/.exec(answer);
  if (resumed && backlog) return { kind: 'resume', id: resumed[1] };
  throw unexpected('PSYNC', answer);
}

/** What precedes a snapshot: its length, or the mark that will follow it. */
export async function readSnapshotHeader(primary: PrimarySocket): Promise<{ length?: number; mark?: string }> {
  const line = await primary.readLine();
  const [, length, mark] = /^\$(?:(\d{1,16})|EOF:(.{40}))$/.exec(line) ?? [];
  if (length === undefined && mark === undefined) throw unexpected('PSYNC', line);
  return mark === undefined ? { length: Number(length) } : { mark };
}
