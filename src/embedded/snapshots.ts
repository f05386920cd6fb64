import { types } from 'node:util';
import { RespiteError } from '../base/errors.ts';
import { checkOption } from '../base/options.ts';
import type { Engine } from '../engine/engine.ts';
import { loadRdbSync } from '../persistence/load.ts';
import { takeSnapshotSync } from '../persistence/snapshot.ts';

/** All keys and functions, as an RDB file. */
export function snapshotOf(engine: Engine): Buffer {
  const chunks: Buffer[] = [];
  engine.executor.readClock();
  takeSnapshotSync(engine, (chunk) => chunks.push(Buffer.from(chunk)));
  return Buffer.concat(chunks);
}

/** Replaces all keys and functions, or with an error nothing. As a unit, it wakes the clients that wait for its keys. */
export function loadSnapshot(engine: Engine, snapshot: Uint8Array): void {
  checkOption('snapshot', snapshot, { expected: 'the bytes of an RDB file', holds: types.isUint8Array, secret: true });
  const { executor } = engine;
  const bytes = Buffer.from(snapshot.buffer, snapshot.byteOffset, snapshot.length);
  executor.readClock();
  executor.beginUnit(undefined);
  try {
    loadRdbSync(engine, [bytes], { name: 'the snapshot' });
  } finally {
    executor.endUnit();
  }
}

/** A log or a replica would not hear of a load, and would go on with other data. */
export function checkRestorable({ config, clients }: Engine): void {
  const { appendonly, replicaof } = config.values;
  if (appendonly || replicaof || [...clients.values()].some(({ type }) => type === 'replica'))
    throw new RespiteError('a server with an append-only file, a primary or replicas cannot restore a snapshot');
}
