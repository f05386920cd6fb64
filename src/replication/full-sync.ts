import { clearInterval, setInterval } from '../base/timers.ts';
import { Disk } from '../persistence/disk.ts';
import { formatFor, formatForReplica } from '../persistence/formats.ts';
import { type SnapshotOptions, takeSnapshot } from '../persistence/snapshot.ts';
import { History, uniqueId } from './history.ts';
import type { Replica } from './replica.ts';

const KEEP_ALIVE_MS = 1000;

/** Sends the data as it is at this call. */
export async function sendSnapshot(replica: Replica): Promise<void> {
  const { engine } = replica.client;
  const { functionsOnly, majorVersion, readsRedisFormats } = replica.introduction;
  const { id, offset, place } = engine.service(History);
  const greeting = replica.acknowledges ? `+FULLRESYNC ${id} ${offset}\r\n` : '';
  const options = {
    aux: place,
    format: functionsOnly ? formatFor(engine) : formatForReplica(engine, readsRedisFormats ? undefined : majorVersion),
    functionsOnly,
    signal: replica.gone.signal,
  };
  await (replica.introduction.takesEndMark ? sendDirectly : sendThroughFile)(replica, greeting, options);
}

async function sendDirectly(replica: Replica, greeting: string, options: SnapshotOptions): Promise<void> {
  const { engine } = replica.client;
  const mark = uniqueId();
  replica.awaitsAcknowledgement = true;
  await Promise.all([
    replica.send(`${greeting}$EOF:${mark}\r\n`),
    takeSnapshot(engine, { write: (chunk) => replica.send(chunk) }, options),
  ]);
  await replica.send(mark);
}

/** For a replica that must be told the length first. */
async function sendThroughFile(replica: Replica, greeting: string, options: SnapshotOptions): Promise<void> {
  const { engine } = replica.client;
  const disk = engine.service(Disk);
  const path = engine.config.resolvePath(`temp-sync-${uniqueId()}.rdb`);
  const fd = disk.open(path, 'wx');
  const keepAlive = setInterval(() => replica.send('\n').catch(() => {}), KEEP_ALIVE_MS);
  let writing = Promise.resolve();
  const write = (chunk: Buffer): Promise<void> => {
    writing = disk.writeAll(fd, chunk);
    return writing;
  };
  try {
    await Promise.all([replica.send(greeting), takeSnapshot(engine, { write }, options)]);
    clearInterval(keepAlive);
    replica.state = 'send_bulk';
    await replica.send(`$${disk.stat(path)?.size}\r\n`);
    for await (const chunk of disk.chunks(path)) await replica.send(chunk);
  } finally {
    clearInterval(keepAlive);
    // A cancelled snapshot does not wait for its last write, which must not meet a reused descriptor.
    await writing.catch(() => {});
    disk.remove(path);
    disk.closeInBackground(fd);
  }
}
