import { Hook } from '../base/hook.ts';
import { NO_MEMORY } from '../bytes/buffer-pool.ts';
import { Slice } from '../bytes/slice.ts';
import { Args, type Word } from '../resp/args.ts';
import { pack, packAlone, packedSizeOf, unpack } from '../resp/packed-request.ts';
import type { Database } from '../store/database.ts';
import type { Keyspace } from '../store/keyspace.ts';
import type { Command } from './command.ts';
import type { Config } from './config/config.ts';

/** Who a logged command is for, as bits. A script can narrow it. */
export const TO_AOF = 1;
export const TO_REPLICAS = 2;

type DeletionCause = 'expire' | 'eviction' | 'server-del';

export interface LoggedCommand {
  readonly db: number;
  /** A copy of the words, which stays valid after the command. */
  readonly args: Args;
  readonly targets: number;
}

/** Each logged command holds a copy of the key. So when more members than this expire, one command deletes them all. */
const MAX_SEPARATE_MEMBERS = 128;

/** Redis logs a deletion for each expired member, and a replica's subscribers get an event for each. */
const memberExpiries = (command: string, key: Word, members: readonly Word[]): Word[][] =>
  members.length > MAX_SEPARATE_MEMBERS ? [[command, key, ...members]] : members.map((each) => [command, key, each]);

/** Logged commands share buffers of this size. */
const SLAB_BYTES = 16 * 1024;

/** A transaction or a script may log millions of commands, so their words wait outside the JavaScript heap. */
class PackedCommand implements LoggedCommand {
  constructor(
    readonly db: number,
    readonly targets: number,
    private readonly memory: Slice,
    private readonly offset: number,
  ) {}

  get args(): Args {
    return unpack(this.memory, this.offset);
  }
}

/** What the log needs of a call. */
interface Running {
  readonly command: Command;
  readonly args: Args;
  readonly db: Database;
}

const isRenamed = (command: Command): boolean => (command.parent ?? command).renamed;

/**
 * The commands that reproduce every change, for the append-only file and for replicas. A command that changed something
 * is logged as it came, unless its handler says what to log `instead`.
 */
export class WriteLog {
  /** Gets what one command, transaction or script did. More than one command must be replayed whole or not at all. */
  readonly committed = new Hook<[commands: readonly LoggedCommand[]]>();
  targets = TO_AOF | TO_REPLICAS;
  private pending: LoggedCommand[] = [];
  private slab = NO_MEMORY;
  private slabUsed = 0;
  private db = 0;
  private changesBefore = 0;
  /**
   * True once the running command has been logged, replaced or skipped. A nested command leaves it true, which is why
   * EXEC and EVAL are not logged themselves.
   */
  private settled = false;
  /** The running command, while anybody listens. */
  private call: Running | undefined = undefined;
  /** Whether the unit only came across expired keys while it walked the keyspace. Their removals do not belong together. */
  private browsed = false;

  constructor(
    private readonly keyspace: Keyspace,
    private readonly config: Config,
  ) {}

  /** Whether anybody listens. A handler may skip costly preparations when nobody does. */
  get active(): boolean {
    return this.committed.active;
  }

  /** Whether the running unit has logged something, which listeners get at its end. */
  get holdsWrites(): boolean {
    return this.pending.length > 0;
  }

  get pendingCount(): number {
    return this.pending.length;
  }

  /** Returns a function that stops listening. */
  subscribe(listener: (commands: readonly LoggedCommand[]) => void): () => void {
    const stopReporting = this.active ? undefined : this.reportRemovals();
    this.stopReporting ??= stopReporting;
    const remove = this.committed.add(listener);
    return () => {
      remove();
      if (this.active) return;
      this.stopReporting?.();
      this.stopReporting = undefined;
    };
  }

  /** Logs these words in place of the running command, because it depends on chance or time. May be called repeatedly. */
  instead(...words: Word[]): void {
    this.insteadAll(words);
  }

  /** `instead`, for any number of words. */
  insteadAll(words: readonly Word[]): void {
    this.settled = true;
    if (this.active) this.append(this.db, Args.from(this.underOriginalName(words)));
  }

  /** `instead`, for a command that gave members a deadline in the past. `command` deletes them. */
  insteadExpireMembers(command: string, key: Word, members: readonly Word[]): void {
    for (const words of memberExpiries(command, key, members)) this.insteadAll(words);
  }

  /** `instead`, for a command whose whole effect was to delete a key as a side effect. */
  insteadDelete(key: Word, cause: DeletionCause): void {
    this.instead(this.deletionFor(cause), key);
  }

  /** Logs nothing for the running command. */
  skip(): void {
    this.settled = true;
  }

  /** Logs a command that no handler ran. */
  append(db: number, args: Args, targets = this.targets): void {
    if (this.active && targets !== 0) this.pending.push(this.packed(db, args, targets));
  }

  beginCommand(call: Running): void {
    this.db = call.db.number;
    this.changesBefore = this.keyspace.state.changes;
    this.settled = false;
    if (this.active) this.call = call;
  }

  endCommand(call: Running): void {
    const { args, command } = call;
    if (this.active && !this.settled && this.keyspace.state.changes !== this.changesBefore) {
      this.append(this.db, isRenamed(command) ? Args.from(this.underOriginalName(args.toArray())) : args);
    }
    this.settled = true;
    this.call = undefined;
    if (this.pending.length > 0) this.browsed = command.has('browses');
  }

  /** Passes on what is pending, as one unit. */
  commit(): void {
    if (this.pending.length === 0) return;
    if (this.browsed) return this.commitEach();
    const commands = this.pending;
    this.pending = [];
    this.committed.run(commands);
  }

  /** Passes on what is pending one by one: keys that expired or were evicted between commands do not belong together. */
  commitEach(): void {
    this.browsed = false;
    if (this.pending.length > 0) for (const command of this.pending.splice(0)) this.committed.run([command]);
  }

  private packed(db: number, args: Args, targets: number): LoggedCommand {
    const size = packedSizeOf(args);
    if (size > SLAB_BYTES / 4) return new PackedCommand(db, targets, packAlone(args), 0);
    if (this.slabUsed + size > this.slab.length) {
      this.slab = Slice.allocate(SLAB_BYTES);
      this.slabUsed = 0;
    }
    pack(args, this.slab, this.slabUsed);
    this.slabUsed += size;
    return new PackedCommand(db, targets, this.slab, this.slabUsed - size);
  }

  /** UNLINK lets a Redis that follows us free the value in the background. */
  private deletionFor(cause: DeletionCause): string {
    return this.config.values[`lazyfree-lazy-${cause}`] ? 'UNLINK' : 'DEL';
  }

  private underOriginalName(words: readonly Word[]): readonly Word[] {
    const { call } = this;
    if (!call || !isRenamed(call.command) || words[0] !== call.args.at(0)) return words;
    return [(call.command.parent ?? call.command).definition.name, ...words.slice(1)];
  }

  private stopReporting: (() => void) | undefined = undefined;

  private reportRemovals(): () => void {
    const { events } = this.keyspace;
    const everybody = TO_AOF | TO_REPLICAS;
    const stops = [
      events.changed.add((db, key, event) => {
        if (event === 'expired' || event === 'evicted')
          this.append(db, Args.from([this.deletionFor(event === 'expired' ? 'expire' : 'eviction'), key]), everybody);
      }),
      events.membersExpired.add((db, key, members, { command }) => {
        for (const words of memberExpiries(command, key, members)) this.append(db, Args.from(words), everybody);
      }),
    ];
    return () => {
      for (const stop of stops) stop();
    };
  }
}
