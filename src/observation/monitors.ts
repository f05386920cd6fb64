import { ReplyError } from '../base/errors.ts';
import { quote } from '../base/quoting.ts';
import type { Call } from '../engine/call.ts';
import type { Client } from '../engine/client.ts';
import type { Engine } from '../engine/engine.ts';
import { MicroClock } from '../engine/micro-clock.ts';
import { shownWords, type WordLimits } from './shown-words.ts';

/** Quoting makes a line up to four times as long as its request, and the line must fit in a string. */
const MOST_BYTES = 16 * 2 ** 20;
/** While a line is quoted, each of its bytes may be a string of its own, so a small heap allows less. */
const MOST_SHARE_OF_HEAP = 1 / 256;

function limitsFor({ heap }: Engine): WordLimits {
  const bytes = Math.min(MOST_BYTES, Math.floor(heap.limit * MOST_SHARE_OF_HEAP));
  return { words: bytes >> 4, bytesAWord: Infinity, bytes };
}

function originOf({ link }: Client): string {
  return link.transport === 'unix' ? `unix:${link.address.replace(/:0$/, '')}` : link.address;
}

function lineFor(call: Call): string {
  const { client, engine } = call;
  const { seconds, microseconds } = engine.service(MicroClock).read();
  const time = `${seconds}.${String(microseconds).padStart(6, '0')}`;
  return `${time} [${client.db.number} ${originOf(client)}] ${shownWords(call, limitsFor(engine)).map(quote).join(' ')}`;
}

/** Redis takes a monitor for a kind of replica, and keeps it away from keys. */
const isForbidden = ({ client, command }: Call): boolean =>
  client.monitoring && (command.has('readonly') || command.has('write') || command.has('may_replicate'));

/** The clients that sent MONITOR. A command is shown once it has run, and a script before the commands that it runs. */
export class Monitors {
  private readonly clients = new Set<Client>();
  /** Their commands have been shown, and will pass again when they wake. */
  private blocked = new WeakSet<Client>();
  private stopListening: (() => void)[] = [];

  constructor(private readonly engine: Engine) {}

  add(client: Client): void {
    if (this.clients.size === 0) this.listen();
    this.clients.add(client);
    client.monitoring = true;
  }

  private remove(client: Client): void {
    this.clients.delete(client);
    client.monitoring = false;
    if (this.clients.size === 0) for (const stop of this.stopListening.splice(0)) stop();
  }

  private listen(): void {
    const { hooks, clients } = this.engine;
    this.blocked = new WeakSet([...clients.values()].filter(({ wait }) => wait?.kind === 'blocked'));
    this.stopListening = [
      hooks.beforeCommand.add((call) => this.before(call)),
      hooks.afterCommand.add((call) => this.after(call)),
      hooks.clientReset.add((client) => this.remove(client)),
      hooks.clientClosed.add((client) => this.remove(client)),
    ];
  }

  private before(call: Call): void {
    const { command } = call;
    if (isForbidden(call)) throw new ReplyError("ERR Replica can't interact with the keyspace");
    if (command.has('skip_monitor') && command.group === 'scripting') this.show(call);
  }

  private after(call: Call): void {
    const { client, command } = call;
    const woken = this.blocked.delete(client) && call.retried;
    if (client.wait?.kind === 'blocked') this.blocked.add(client);
    if (!woken && !command.has('admin') && !command.has('skip_monitor') && !isForbidden(call)) this.show(call);
  }

  private show(call: Call): void {
    const line = lineFor(call);
    const { executor, heap } = this.engine;
    for (const client of this.clients) {
      // The lines of a monitor's own transaction wait on the heap until that is over.
      if (client === executor.client && executor.nested && !heap.hasRoomToKeep(line.length)) client.link.close();
      else client.push((reply) => reply.status(line));
    }
  }
}
