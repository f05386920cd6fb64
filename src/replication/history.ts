import { loadCrypto } from '../base/built-ins.ts';
import { Hook } from '../base/hook.ts';
import type { Engine } from '../engine/engine.ts';
import type { AuxFields } from '../persistence/rdb/file-writer.ts';
import { Backlog, type Cursor } from './backlog.ts';

export const ID_LENGTH = 40;

/** Not from the seeded generator: a server that restarts with the same seed must not be taken for its former self. */
export const uniqueId = (): string =>
  loadCrypto()
    .randomBytes(ID_LENGTH / 2)
    .toString('hex');

/**
 * A service that knows which stream of writes the data came from, and how far along it is. Two servers with the same id
 * and offset hold the same data. Without a backlog no write is counted, so the id must then be known to nobody else.
 */
export class History {
  /** The id before the latest promotion, and the offset up to which the two streams are one. */
  former: { readonly id: string; readonly offset: number } | undefined = undefined;
  /** The length of the stream, in bytes. */
  offset = 0;
  /** The database that the stream has selected. Undefined makes the next write select its own. */
  db: number | undefined = undefined;
  backlog: Backlog | undefined = undefined;
  readonly grew = new Hook<[]>();
  private chosenId: string | undefined = undefined;

  constructor(private readonly engine: Engine) {}

  install(): void {
    this.engine.config.onChange(['repl-backlog-size'], () => this.backlog?.resize(this.backlogSize));
  }

  get id(): string {
    this.chosenId ??= uniqueId();
    return this.chosenId;
  }

  get backlogSize(): number {
    return Number(this.engine.config.values['repl-backlog-size']);
  }

  get keptBytes(): number {
    return this.backlog ? this.offset - this.backlog.start : 0;
  }

  /** The aux fields that tell a snapshot's place in the stream. */
  get place(): AuxFields {
    return this.backlog ? { 'repl-stream-db': this.db ?? 0, 'repl-id': this.id, 'repl-offset': this.offset } : {};
  }

  /** Goes on from a snapshot's place, if it tells one. */
  restore(aux: ReadonlyMap<string, string>): void {
    const id = aux.get('repl-id');
    const [offset, db] = [Number(aux.get('repl-offset')), Number(aux.get('repl-stream-db'))];
    if (id?.length === ID_LENGTH && Number.isSafeInteger(offset) && offset >= 0 && db >= 0)
      this.restart(id, offset, db);
  }

  append(bytes: Buffer, start: number, end: number): void {
    this.backlog?.append(bytes, start, end);
    this.offset += end - start;
    this.grew.run();
  }

  /** Starts on a stream that has nothing to do with the one so far. */
  restart(id = uniqueId(), offset = this.offset, db?: number): Backlog {
    this.chosenId = id;
    this.former = undefined;
    this.offset = offset;
    this.db = db;
    this.backlog = new Backlog(offset, this.backlogSize);
    return this.backlog;
  }

  /** Goes on under another id. Those who followed the old one up to here can still resume. */
  branch(id = uniqueId()): void {
    this.former = { id: this.id, offset: this.offset };
    this.chosenId = id;
  }

  /** Makes sure that nobody can resume from what came so far. */
  disown(): void {
    this.chosenId = uniqueId();
    this.former = undefined;
  }

  /** Gives up the place in the stream: only a full sync can follow, for this server and for its replicas. */
  abandon(): void {
    this.backlog = undefined;
    this.disown();
  }

  /** Where a replica goes on that has `offset` bytes of the stream `id`. Undefined if it needs a full sync. */
  resume(id: string, offset: number): Cursor | undefined {
    const shared = id === this.id || (id === this.former?.id && offset <= this.former.offset);
    return shared ? this.backlog?.cursorAt(offset) : undefined;
  }
}
