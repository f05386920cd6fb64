import { ReplyError } from '../base/errors.ts';
import type { Slice } from '../bytes/slice.ts';
import type { Call } from '../engine/call.ts';
import type { Engine } from '../engine/engine.ts';
import { Pause } from '../engine/pause.ts';
import type { ClientMode } from './client-modes.ts';
import { announcementOf, endpointOf } from './endpoints.ts';
import { slotOf } from './slots.ts';
import type { Member, Shard, Topology } from './topology.ts';

export type Request = Pick<Call, 'command' | 'args'>;

const MESSAGES = {
  'cross-slot': "CROSSSLOT Keys in request don't hash to the same slot",
  split: 'TRYAGAIN Multiple keys request during rehashing of slot',
  unserved: 'CLUSTERDOWN Hash slot not served',
  down: 'CLUSTERDOWN The cluster is down',
  'down-for-writes': 'CLUSTERDOWN The cluster is down and only accepts read commands',
} as const;

/** Why a node does not serve a request. */
export class Refusal extends ReplyError {
  constructor(
    readonly reason: keyof typeof MESSAGES | 'elsewhere',
    message = reason === 'elsewhere' ? '' : MESSAGES[reason],
  ) {
    super(message);
  }
}

const namesShardChannels = ({ command }: Request): boolean => command.group === 'pubsub';

function keysOf(requests: readonly Request[]): Slice[] {
  const keys: Slice[] = [];
  for (const { command, args } of requests) {
    for (const { index } of command.keysOf(args) ?? []) keys.push(args.at(index));
  }
  return keys;
}

/** Decides whether one node serves a request, or a transaction's requests together. */
export class Router {
  constructor(
    private readonly engine: Engine,
    private readonly topology: Topology,
    private readonly self: Member,
  ) {}

  get isDown(): boolean {
    return this.topology.isDown(this.engine.config.values['cluster-require-full-coverage']);
  }

  /** The slot of the requests, or undefined if they have no keys. Throws a Refusal if they are not to run here. */
  admit(requests: readonly Request[], mode: ClientMode): number | undefined {
    const keys = keysOf(requests);
    if (keys.length === 0) return undefined;
    const slot = slotOf(keys[0]);
    const owner = this.topology.ownerOf(slot);
    if (!owner) throw new Refusal('unserved');
    for (let i = 1; i < keys.length; i++) if (slotOf(keys[i]) !== slot) throw new Refusal('cross-slot');
    if (this.isDown) this.admitWhileDown(requests);

    const forChannels = requests.some(namesShardChannels);
    const destination = this.topology.migrations.get(slot);
    if (owner.primary === this.self) {
      if (destination && !forChannels) this.admitWhileLeaving(keys, slot, destination);
    } else if (destination?.primary === this.self && (mode.asking || requests[0].command.has('asking'))) {
      if (!forChannels) this.admitWhileArriving(keys);
    } else if (owner !== this.self.shard || !(mode.readsFromReplica || forChannels) || this.writes(requests)) {
      throw this.redirection('MOVED', slot, owner);
    }
    return slot;
  }

  /** Why a client that is blocked on a key of this slot can wait no longer, if so. */
  refusalToWait(slot: number): Refusal | undefined {
    if (this.isDown) return new Refusal('down');
    const owner = this.topology.ownerOf(slot);
    const isHere = owner === this.self.shard || this.topology.migrations.get(slot) === this.self.shard;
    return isHere || !owner ? undefined : this.redirection('MOVED', slot, owner);
  }

  private admitWhileDown(requests: readonly Request[]): void {
    const { values } = this.engine.config;
    const forChannels = requests.some(namesShardChannels);
    if (!values[forChannels ? 'cluster-allow-pubsubshard-when-down' : 'cluster-allow-reads-when-down'])
      throw new Refusal('down');
    if (!forChannels && this.writes(requests)) throw new Refusal('down-for-writes');
  }

  /** A key that is not here may have moved, and a new one belongs at the destination. */
  private admitWhileLeaving(keys: readonly Slice[], slot: number, destination: Shard): void {
    if (keys.every((key) => this.holds(key))) return;
    throw keys.some((key) => this.holds(key)) ? new Refusal('split') : this.redirection('ASK', slot, destination);
  }

  private admitWhileArriving(keys: readonly Slice[]): void {
    const several = keys.some((key) => !key.equals(keys[0]));
    if (several && !keys.every((key) => this.holds(key))) throw new Refusal('split');
  }

  private holds(key: Slice): boolean {
    const db = this.engine.keyspace.databases[0];
    const entry = db.keys.findEvenIfExpired(key);
    return entry !== undefined && !db.keys.hasExpired(entry);
  }

  private writes(requests: readonly Request[]): boolean {
    const { judgeWrite } = this.engine.service(Pause);
    return requests.some((request) => judgeWrite?.(request) ?? request.command.has('write'));
  }

  private redirection(code: 'MOVED' | 'ASK', slot: number, { primary }: Shard): Refusal {
    const address = `${endpointOf(primary, this.engine)}:${announcementOf(primary).port}`;
    return new Refusal('elsewhere', `${code} ${slot} ${address}`);
  }
}
