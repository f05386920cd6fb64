import { messageOf, RespiteError } from '../base/errors.ts';
import { Slice } from '../bytes/slice.ts';
import { Operator } from './operator.ts';
import { SlotIndex } from './slot-index.ts';
import { slotOf } from './slots.ts';
import type { Shard, Topology } from './topology.ts';
import { nextTurn, when } from './waiting.ts';

/** How many keys move before clients get a turn. */
const KEYS_A_STEP = 100;

/** Slots on their way to one shard. From its start to its end, clients that miss a key are told to ASK there. */
export class Migration {
  private readonly slots: ReadonlySet<number>;

  /** Slots that the destination has already are left out. */
  constructor(
    private readonly topology: Topology,
    slots: readonly number[],
    private readonly destination: Shard,
  ) {
    this.slots = new Set(slots.filter((slot) => topology.ownerOf(slot) !== destination));
    const busy = [...this.slots].find((slot) => (topology.migrations.get(slot) ?? destination) !== destination);
    if (busy !== undefined) throw new RespiteError(`slot ${busy} is on its way to another shard`);
    this.isQuiet([...this.slots]);
    for (const slot of this.slots) topology.migrations.set(slot, destination);
  }

  async moveKeys(keys: readonly string[]): Promise<void> {
    const slots = keys.map((key) => slotOf(Slice.from(key)));
    const stray = slots.find((slot) => !this.isUnderWay(slot));
    if (stray !== undefined)
      throw new RespiteError(`a key is in slot ${stray}, which this move does not have under way`);
    await this.whenQuiet(slots, () => {
      for (const [index, key] of keys.entries()) this.transfer(key, slots[index]);
    });
  }

  /** The source takes no new key in these slots, so the rounds come to an end. */
  async finish(): Promise<void> {
    const slots = [...this.slots].filter((slot) => this.isUnderWay(slot));
    let keys: string[] = [];
    const assignOnceEmpty = (): void => {
      keys = slots.flatMap((slot) => this.sourceOf(slot).primary.engine.service(SlotIndex).keysIn(slot));
      if (keys.length === 0 && slots.length > 0) this.topology.assign(slots, this.destination);
    };
    do {
      await this.whenQuiet(slots, assignOnceEmpty);
      for (let from = 0; from < keys.length; from += KEYS_A_STEP) {
        await this.moveKeys(keys.slice(from, from + KEYS_A_STEP));
        await nextTurn();
      }
    } while (keys.length > 0);
  }

  private isUnderWay(slot: number): boolean {
    return this.slots.has(slot) && this.topology.migrations.get(slot) === this.destination;
  }

  private sourceOf(slot: number): Shard {
    return this.topology.ownerOf(slot) ?? this.destination;
  }

  private whenQuiet(slots: readonly number[], work: () => void): Promise<void> {
    return when('a script to end', () => this.isQuiet(slots), work);
  }

  /** Whether no primary at either end is in the middle of a script. Throws if one has stopped. */
  private isQuiet(slots: readonly number[]): boolean {
    const shards = new Set([this.destination, ...slots.map((slot) => this.sourceOf(slot))]);
    const primaries = [...shards].map((shard) => shard.primary);
    const stopped = primaries.find((primary) => !primary.isUp);
    if (stopped) throw new RespiteError(`cannot move slots while the primary on port ${stopped.port} is stopped`);
    return primaries.every(({ engine }) => engine.executor.idle);
  }

  /** By commands, so that replicas, files and watchers on both sides follow. */
  private transfer(key: string, slot: number): void {
    const source = this.sourceOf(slot).primary.engine.service(Operator);
    const destination = this.destination.primary.engine.service(Operator);
    const payload = source.run('DUMP', key);
    const deadline = source.run('PEXPIRETIME', key);
    try {
      if (Buffer.isBuffer(payload) && deadline !== -2)
        destination.run('RESTORE', key, deadline === -1 ? 0 : String(deadline), payload, 'REPLACE', 'ABSTTL');
    } catch (cause) {
      throw new RespiteError(`a key of slot ${slot} stays where it is: ${messageOf(cause)}`, { cause });
    }
    source.run('DEL', key);
  }
}
