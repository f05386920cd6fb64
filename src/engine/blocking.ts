import type { Clock } from '../base/clock.ts';
import { ReplyError } from '../base/errors.ts';
import { Slice } from '../bytes/slice.ts';
import type { Args } from '../resp/args.ts';
import type { Reply } from '../resp/reply.ts';
import type { CollectionClass } from '../store/collection.ts';
import type { Keyspace } from '../store/keyspace.ts';
import type { Call } from './call.ts';
import type { Client, Wait } from './client.ts';
import type { Command } from './command.ts';
import type { Executor } from './executor.ts';
import type { HeapGuard } from './heap-guard.ts';
import { HEAP_BYTES } from './heap-sizes.ts';

export interface BlockRequest {
  readonly keys: readonly Slice[];
  /** The command runs again when one of its keys changes and holds this type. */
  readonly type: CollectionClass;
  /** By the server's clock. Undefined waits for ever. */
  readonly deadline: number | undefined;
  /** It also runs again when a key goes or takes another type, as XREADGROUP must to report that. */
  readonly wakesOnRemoval?: boolean;
  /**
   * For a command that time alone can satisfy, as XREADGROUP with CLAIM. It also runs again at this time, which may be
   * Infinity, and when `reschedule` is called for one of its keys.
   */
  readonly retryAt?: number;
  /** The request to run again, where it differs: XREAD's `$` must become the id that it meant at first. */
  readonly retryWith?: Args;
  /** What it answers where it may not wait, if not the null array of a timeout. */
  readonly nestedReply?: 'null';
}

/** The clients that wait for one key, in the order in which they came. */
class Queue {
  readonly waiters = new Set<Waiter>();
  wakingOnRemoval = 0;
  wakingOnTime = 0;

  constructor(
    readonly db: number,
    readonly key: string,
  ) {}
}

interface Waiter extends Wait {
  readonly client: Client;
  readonly command: Command;
  readonly args: Args;
  readonly reply: Reply;
  readonly request: BlockRequest;
  readonly queues: ReadonlySet<Queue>;
  /** What it takes in memory. */
  readonly bytes: number;
  readonly cancelAlarm: (() => void) | undefined;
  cancelRetry?: () => void;
}

/** What blocking needs of the engine. */
interface Parts {
  readonly clock: Clock;
  readonly keyspace: Keyspace;
  readonly heap: HeapGuard;
  readonly executor: Executor;
}

/**
 * Clients that wait for keys, as in BLPOP. A blocked command keeps nothing but its request. When one of its keys changes,
 * it is run again from the start, and either answers or goes on waiting.
 */
export class Blocking {
  /** By database, then by key. */
  private readonly queues = new Map<number, Map<string, Queue>>();
  private readonly waiters = new Map<Client, Waiter>();
  private readonly ready = new Set<Queue>();
  private serving = false;
  private stopListening: (() => void)[] = [];

  constructor(private readonly engine: Parts) {}

  /** The figures of INFO's clients section. */
  census(): { keys: number; keysWakingOnRemoval: number; clientsWithDeadline: number } {
    const queues = [...this.queues.values()].flatMap((byKey) => [...byKey.values()]);
    return {
      keys: queues.length,
      keysWakingOnRemoval: queues.filter((queue) => queue.wakingOnRemoval > 0).length,
      clientsWithDeadline: [...this.waiters.values()].filter((waiter) => waiter.cancelAlarm).length,
    };
  }

  /** Each waiting client, with the first of its keys. */
  firstKeys(): [Client, string][] {
    return Array.from(this.waiters.values(), ({ client, queues: [first] }) => [client, first.key]);
  }

  /** Makes the calling client wait. In a transaction or a script it times out at once. A timeout answers a null array. */
  block(call: Call, request: BlockRequest): void {
    const { client } = call;
    if (this.engine.executor.nested || client.replays) {
      return request.nestedReply === 'null' ? call.reply.null() : call.reply.nullArray();
    }
    const waiter = this.waiters.get(client) ?? this.enrol(call, request);
    client.wait = waiter;
    if (request.retryAt !== undefined) this.scheduleRetry(waiter, request.retryAt);
  }

  /** Runs the commands that wait for this key with a `retryAt` again, because that time may have moved. */
  reschedule(db: number, key: Slice): void {
    const queue = this.waiters.size > 0 ? this.queues.get(db)?.get(key.toString()) : undefined;
    if (queue && queue.wakingOnTime > 0) this.ready.add(queue);
  }

  /** Runs the commands whose keys have changed. What they change may wake others in turn. */
  serveReady(): void {
    if (this.ready.size === 0 || this.serving) return;
    this.serving = true;
    // The unit that woke them may have taken so long that their keys have expired.
    this.engine.executor.readClock();
    try {
      for (const queue of this.ready) {
        this.ready.delete(queue);
        this.serve(queue);
      }
    } finally {
      this.serving = false;
    }
  }

  private scheduleRetry(waiter: Waiter, time: number): void {
    waiter.cancelRetry?.();
    if (time === Infinity) return;
    waiter.cancelRetry = this.engine.clock.at(time, () => {
      for (const queue of waiter.queues) this.ready.add(queue);
      // If a command has moved the clock, they are served when it ends.
      if (this.engine.executor.idle) this.serveReady();
    });
  }

  private serve(queue: Queue): void {
    const db = this.engine.keyspace.databases[queue.db];
    const key = Slice.from(queue.key);
    for (const waiter of queue.waiters) {
      const found = db.keys.findEvenIfExpired(key);
      const entry = found && !db.keys.hasExpired(found) ? found : undefined;
      if (!entry && queue.wakingOnRemoval === 0) return;
      if (waiter.request.wakesOnRemoval || (entry && db.collections.holds(entry, waiter.request.type)))
        this.retry(waiter);
    }
  }

  private retry(waiter: Waiter): void {
    const { client } = waiter;
    client.wait = undefined;
    this.engine.executor.execute(client, waiter.args, waiter.reply, true);
    if (client.wait === waiter) return;
    this.dismiss(waiter);
    if (!client.wait) client.resume();
  }

  private enrol({ client, command, args, reply, db }: Call, request: BlockRequest): Waiter {
    // The request is kept, and each key once more as a string.
    const bytes = request.keys.length * HEAP_BYTES.blockedKey + 2 * args.byteLength;
    this.engine.heap.ensureRoomToKeep(bytes, this.queues.get(db.number)?.size);
    client.hold(bytes);
    if (this.waiters.size === 0) this.listen();
    const { deadline } = request;
    const waiter: Waiter = {
      kind: 'blocked',
      client,
      command,
      reply,
      bytes,
      request: { ...request, keys: [], retryWith: undefined },
      args: (request.retryWith ?? args).copy(),
      queues: new Set(request.keys.map((key) => this.queueFor(db.number, key.toString()))),
      cancelAlarm: deadline === undefined ? undefined : this.engine.clock.at(deadline, () => this.interrupt(waiter)),
      cancel: () => this.dismiss(waiter),
      interrupt: (error) => this.interrupt(waiter, error),
    };
    for (const queue of waiter.queues) {
      queue.waiters.add(waiter);
      if (request.wakesOnRemoval) queue.wakingOnRemoval++;
      if (request.retryAt !== undefined) queue.wakingOnTime++;
    }
    this.waiters.set(client, waiter);
    return waiter;
  }

  private interrupt(waiter: Waiter, error?: string): void {
    const { client, command, reply } = waiter;
    const { executor } = this.engine;
    this.dismiss(waiter);
    executor.count(client, command, 0);
    const mark = reply.mark();
    if (error === undefined) reply.nullArray();
    else {
      executor.replyWithError(reply, new ReplyError(error));
      command.stats.failed++;
    }
    client.resume();
    executor.applyReplyMode(client, reply, mark);
  }

  private dismiss(waiter: Waiter): void {
    if (!this.waiters.delete(waiter.client)) return;
    waiter.cancelAlarm?.();
    waiter.cancelRetry?.();
    waiter.client.release(waiter.bytes);
    for (const queue of waiter.queues) {
      queue.waiters.delete(waiter);
      if (waiter.request.wakesOnRemoval) queue.wakingOnRemoval--;
      if (waiter.request.retryAt !== undefined) queue.wakingOnTime--;
      if (queue.waiters.size === 0) this.queues.get(queue.db)?.delete(queue.key);
    }
    if (this.waiters.size === 0) for (const stop of this.stopListening.splice(0)) stop();
  }

  private queueFor(db: number, key: string): Queue {
    const byKey = this.queues.get(db) ?? new Map<string, Queue>();
    const queue = byKey.get(key) ?? new Queue(db, key);
    this.queues.set(db, byKey.set(key, queue));
    return queue;
  }

  private listen(): void {
    const { events } = this.engine.keyspace;
    const wakeAll = (): void => {
      for (const byKey of this.queues.values()) for (const queue of byKey.values()) this.ready.add(queue);
    };
    this.stopListening = [
      events.changed.add((db, key) => {
        const queue = this.queues.get(db)?.get(key.toString());
        if (queue) this.ready.add(queue);
      }),
      events.flushed.add(wakeAll),
      events.swapped.add(wakeAll),
    ];
  }
}
