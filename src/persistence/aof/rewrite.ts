import { monotonicMs } from '../../base/timers.ts';
import type { Engine } from '../../engine/engine.ts';
import { AtomicFile } from '../atomic-file.ts';
import { Disk } from '../disk.ts';
import { takeSnapshot, takeSnapshotSync } from '../snapshot.ts';
import type { AofFolder } from './folder.ts';
import type { Part } from './manifest.ts';

const aux = { 'aof-base': 1 };

/** Writes a new base, and then makes it and `increment`, which starts at the same instant, the whole log. */
export class Rewrite {
  private readonly startedAt = monotonicMs();
  private readonly cancellation = new AbortController();
  private readonly base: Part;
  private readonly file: AtomicFile;

  constructor(
    private readonly engine: Engine,
    private readonly folder: AofFolder,
  ) {
    folder.create();
    this.base = folder.nextPart('b');
    this.file = new AtomicFile(engine.service(Disk), folder.pathOf(this.base));
  }

  get seconds(): number {
    return Math.floor((monotonicMs() - this.startedAt) / 1000);
  }

  async writeBase(): Promise<void> {
    await takeSnapshot(this.engine, this.file, { aux, signal: this.cancellation.signal });
    await this.file.commit();
  }

  writeBaseSync(): void {
    takeSnapshotSync(this.engine, (bytes) => this.file.writeSync(bytes), { aux });
    this.file.commitSync();
  }

  publish(increment: Part | undefined): void {
    this.folder.replaceWith(increment ? [this.base, increment] : [this.base]);
  }

  /** Always call it last, whether the rewrite succeeded or not. It deletes a base that was not published. */
  release(): void {
    this.cancellation.abort();
    this.file.discard();
    this.folder.removeIfUnlisted(this.base);
  }
}
