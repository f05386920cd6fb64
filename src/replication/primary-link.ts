import { messageOf, RespiteError } from '../base/errors.ts';
import { escapeCharacter } from '../base/quoting.ts';
import { monotonicMs } from '../base/timers.ts';
import type { Engine } from '../engine/engine.ts';
import { loadRdb } from '../persistence/load.ts';
import { sleep } from '../persistence/pauses.ts';
import { Applier, DivergenceError } from './applier.ts';
import { Durability } from './durability.ts';
import { introduce, readSnapshotHeader, requestStream } from './handshake.ts';
import { History } from './history.ts';
import { type Address, PrimarySocket } from './primary-socket.ts';
import { Replicas } from './replicas.ts';
import { Setbacks } from './setbacks.ts';

const FIRST_RETRY_MS = 50;
const LONGEST_RETRY_MS = 1000;
const ACKNOWLEDGE_EVERY_MS = 1000;
const MAX_REASON_LENGTH = 300;

/** One line of ASCII, although it may quote the primary's bytes. */
const reasonOf = (error: unknown): string =>
  messageOf(error)
    .slice(0, MAX_REASON_LENGTH)
    .replace(/[^ -~]/g, escapeCharacter);

/** In ROLE's words. */
export type LinkState = 'connect' | 'connecting' | 'handshake' | 'sync' | 'connected';

export interface LinkOwner {
  /** Whether this server is asking its replica to take over. */
  handsOver(): boolean;
  stateChanged(state: LinkState): void;
}

/** A replica's tie to its primary. It connects, syncs and follows, again and again until it is stopped. */
export class PrimaryLink {
  state: LinkState = 'connect';
  connection: PrimarySocket | undefined = undefined;
  applier: Applier | undefined = undefined;
  /** In real time. Undefined if it has never been up. */
  downSince: number | undefined = undefined;
  /** The length of the snapshot under way, if the primary has told it. */
  snapshotBytes: number | undefined = undefined;
  /** Why the latest attempt ended. Undefined while the link is up. */
  downReason: string | undefined = undefined;
  /** Why the data differs from the primary's, until a full sync has replaced it. */
  divergence: string | undefined = undefined;
  /** When the next attempt starts, in real time. */
  retryAt = 0;
  readonly setbacks = new Setbacks();
  private upSince = 0;
  /** From the primary's offer of a snapshot until the link is up. */
  private syncsFully = false;
  private readonly history: History;
  private readonly stopping = new AbortController();
  private acknowledgedAt = 0;

  constructor(
    private readonly engine: Engine,
    readonly address: Address,
    private readonly owner: LinkOwner,
  ) {
    this.history = engine.service(History);
  }

  /** Resolves after `stop`. */
  async run(): Promise<void> {
    const { signal } = this.stopping;
    for (let retryMs = FIRST_RETRY_MS; !signal.aborted; retryMs = Math.min(retryMs * 2, LONGEST_RETRY_MS)) {
      const { offset } = this.history;
      const error = await this.follow().catch((thrown: unknown) => thrown);
      if (signal.aborted) return;
      if (this.history.offset !== offset) retryMs = FIRST_RETRY_MS;
      await sleep(this.fail(error, retryMs), signal);
    }
  }

  stop(): void {
    this.stopping.abort();
    this.disconnect('it is no longer followed');
  }

  /** Call every tick. */
  inspect(): void {
    const now = monotonicMs();
    if (this.state === 'connected') this.setbacks.noteUptime(now - this.upSince);
    const silentMs = now - (this.connection?.heardAt ?? now);
    if (silentMs > this.engine.config.values['repl-timeout'] * 1000) this.disconnect('it was silent for repl-timeout');
    else if (now - this.acknowledgedAt >= ACKNOWLEDGE_EVERY_MS) this.acknowledge();
  }

  acknowledge(): void {
    if (this.state !== 'connected') return;
    const durable = this.engine.service(Durability).durableOffset();
    this.acknowledgedAt = monotonicMs();
    this.connection?.send('REPLCONF', 'ACK', this.history.offset, ...(durable === undefined ? [] : ['FACK', durable]));
  }

  /** Ends an attempt, and returns the pause before the next. That is `retryMs` if trying again is cheap. */
  private fail(error: unknown, retryMs: number): number {
    const { host, port } = this.address;
    const diverged = error instanceof DivergenceError;
    const isSetback = diverged || this.syncsFully;
    const pauseMs = isSetback ? this.setbacks.add() : retryMs;
    const reason = reasonOf(error);
    const outlook = isSetback ? `. Asking for a full sync in ${pauseMs / 1000} s` : '';
    this.engine.logger.warning(`No link to the primary ${host}:${port}: ${reason}${outlook}`);
    this.downReason = reason;
    this.retryAt = monotonicMs() + pauseMs;
    this.syncsFully = false;
    if (diverged) this.diverge(reason);
    this.disconnect('the link failed');
    return pauseMs;
  }

  /**
   * The data may hold part of a failed transaction, so it matches no offset of the stream, and nobody may resume from
   * it. Our own replicas are refused until the link is up again, so they too show that they are behind.
   */
  private diverge(reason: string): void {
    this.divergence = reason;
    this.history.abandon();
    this.engine.service(Replicas).disconnectAll();
  }

  private async follow(): Promise<never> {
    const { engine } = this;
    const primary = new PrimarySocket(engine, this.address);
    const enter = (state: LinkState): void => {
      primary.closed.signal.throwIfAborted();
      this.enter(state);
    };
    this.connection = primary;
    enter('connecting');
    await primary.opened();
    enter('handshake');
    await introduce(engine, primary);
    const offer = await requestStream(engine, primary, this.owner.handsOver());
    enter('sync');
    this.syncsFully = offer.kind === 'full';
    if (offer.kind === 'full') await this.load(primary, offer.id, offer.offset);
    else this.resume(offer.id);
    primary.closed.signal.throwIfAborted();
    const applier = new Applier(engine, primary, () => this.disconnect('its client was killed'));
    this.applier = applier;
    this.syncsFully = false;
    this.downReason = undefined;
    this.upSince = monotonicMs();
    enter('connected');
    this.acknowledge();
    return applier.run();
  }

  private resume(id = this.history.id): void {
    this.engine.logger.notice('MASTER <-> REPLICA sync: Master accepted a Partial Resynchronization.');
    if (id === this.history.id) return;
    this.history.branch(id);
    this.engine.service(Replicas).disconnectAll();
  }

  /** The old data, with its id and offset, stays in use until the whole snapshot is in. */
  private async load(primary: PrimarySocket, id: string, offset: number): Promise<void> {
    const { engine, history } = this;
    const { length, mark } = await readSnapshotHeader(primary);
    this.snapshotBytes = length;
    primary.receivedBytes = 0;
    const { aux, rest, bytes, keys } = await loadRdb(engine, primary.take(length ?? Infinity), {
      name: "the primary's snapshot",
      keepsExpired: true,
      signal: primary.closed.signal,
    });
    engine.service(Replicas).disconnectAll();
    history.restart(id, offset, Number(aux.get('repl-stream-db') ?? 0));
    this.divergence = undefined;
    engine.service(Durability).forgetOffsets();
    primary.unread(rest);
    const endsWell = mark === undefined ? bytes === length : (await primary.readText(mark.length)) === mark;
    if (!endsWell) throw new RespiteError('its snapshot does not end where it said');
    engine.logger.notice(`MASTER <-> REPLICA sync: Finished with success, keys loaded: ${keys}`);
  }

  private disconnect(reason: string): void {
    if (this.state === 'connected') this.downSince = monotonicMs();
    this.connection?.close(reason);
    this.applier?.close();
    this.connection = undefined;
    this.applier = undefined;
    this.snapshotBytes = undefined;
    this.enter('connect');
  }

  private enter(state: LinkState): void {
    this.state = state;
    if (!this.stopping.signal.aborted) this.owner.stateChanged(state);
  }
}
