import { setTimeout as sleep } from 'node:timers/promises';
import type { RespiteCluster, SlotMove } from '../../src/index.ts';

export const HOST = '127.0.0.1';
/** Two shards, each with half of the slots and one replica. */
export const NODES = ['a', 'b', 'a2', 'b2'] as const;
export type NodeName = (typeof NODES)[number];

/** A cluster that a scenario can be played on. Slots move from `a` to `b`. */
export interface Rig {
  readonly ports: Readonly<Record<NodeName, number>>;
  beginMove(slot: number): Promise<void>;
  moveKey(key: string): Promise<void>;
  finishMove(): Promise<void>;
  /** Stops `b` and `b2`. The others may take a while to notice. */
  loseShard(): Promise<void>;
}

export const byNode = <Item>(items: readonly Item[]) =>
  Object.fromEntries(NODES.map((name, at) => [name, items[at]])) as Record<NodeName, Item>;

export async function until(what: string, holds: () => Promise<boolean>): Promise<void> {
  for (const deadline = Date.now() + 30_000; !(await holds()); await sleep(5)) {
    if (Date.now() > deadline) throw new Error(`waited in vain for ${what}`);
  }
}

/** The cluster must have two shards and one replica each. */
export function respiteRig(cluster: RespiteCluster): Rig {
  const { b, b2 } = byNode(cluster.nodes);
  let move: SlotMove;
  return {
    ports: byNode(cluster.nodes.map(({ port }) => port)),
    async beginMove(slot) {
      move = await cluster.beginMove(slot, b.shard);
    },
    moveKey: (key) => move.moveKeys(key),
    finishMove: () => move.finish(),
    async loseShard() {
      await Promise.all([b.stop(), b2.stop()]);
      cluster.clock.advance(15_000);
    },
  };
}
