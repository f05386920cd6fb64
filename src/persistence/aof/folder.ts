import { dirname, join } from 'node:path';
import { messageOf } from '../../base/errors.ts';
import type { Engine } from '../../engine/engine.ts';
import { replaceFileSync } from '../atomic-file.ts';
import { Disk } from '../disk.ts';
import { DataFileError } from '../load.ts';
import { formatManifest, lastSequence, liveParts, type Manifest, type Part, parseManifest } from './manifest.ts';

const MAX_MANIFEST_BYTES = 1024 * 1024;
const UNFINISHED_FILE = /^temp-\d+-\d+\.(rdb|manifest)$/;

/** The files of the log. Whatever the manifest on disk names is complete, so a crash at any moment leaves a loadable folder. */
export class AofFolder {
  readonly path: string;
  manifest: Manifest;
  private readonly disk: Disk;
  private readonly prefix: string;
  private readonly manifestPath: string;
  /** Where Redis before 7 kept its one file. */
  private readonly singleFilePath: string;

  /** Reads the manifest, if there is one, and changes nothing. */
  constructor(private readonly engine: Engine) {
    const { config } = engine;
    this.disk = engine.service(Disk);
    this.prefix = config.values.appendfilename;
    this.path = config.resolvePath(config.values.appenddirname);
    this.manifestPath = join(this.path, `${this.prefix}.manifest`);
    this.singleFilePath = config.resolvePath(this.prefix);
    this.manifest = this.readManifest();
  }

  /** The paths to load, in order. */
  get dataFiles(): string[] {
    return this.awaitsUpgrade ? [this.singleFilePath] : liveParts(this.manifest).map((part) => this.pathOf(part));
  }

  pathOf({ name }: Part): string {
    return join(this.path, name);
  }

  bytesIn(parts: Manifest): number {
    return parts.reduce((sum, part) => sum + (this.disk.stat(this.pathOf(part))?.size ?? 0), 0);
  }

  create(): void {
    if (this.disk.stat(this.path)) return;
    this.disk.makeFolder(this.path);
    this.disk.fsyncFolderSync(dirname(this.path));
  }

  /** Names a new file. No file has that name, so nothing is overwritten even if a manifest was lost. */
  nextPart(type: 'b' | 'i'): Part {
    for (let sequence = lastSequence(this.manifest, type) + 1; ; sequence++) {
      const part = { name: `${this.prefix}.${sequence}.${type === 'b' ? 'base.rdb' : 'incr.aof'}`, sequence, type };
      if (!this.disk.stat(this.pathOf(part))) return part;
    }
  }

  save(manifest: Manifest): void {
    replaceFileSync(this.disk, this.manifestPath, (write) => write(formatManifest(manifest)));
    this.manifest = manifest;
  }

  /** Makes `parts` the whole log, and all other files history. */
  replaceWith(parts: Manifest): void {
    const replaced = this.manifest.filter((old) => !parts.some(({ name }) => name === old.name));
    this.save([...parts, ...replaced.map((part): Part => ({ ...part, type: 'h' }))]);
    this.removeHistory();
  }

  /** Moves an older Redis's single file into the folder, as its base. */
  upgrade(): void {
    if (!this.awaitsUpgrade) return;
    const base: Part = { name: this.prefix, sequence: 1, type: 'b' };
    this.create();
    this.save([base]);
    this.disk.rename(this.singleFilePath, this.pathOf(base));
    this.disk.fsyncFolderSync(this.path);
    this.engine.logger.notice(`Moved ${this.singleFilePath} into ${this.path}`);
  }

  /** Deletes what a crash left half written. Call it only at the start, when nothing is being written. */
  removeLeftovers(): void {
    for (const name of this.disk.list(this.path)) if (UNFINISHED_FILE.test(name)) this.remove(join(this.path, name));
    this.removeHistory();
  }

  /**
   * Deletes a file of a failed rewrite unless a manifest names it. The manifest on disk is checked too, because saving
   * it may have failed after its rename.
   */
  removeIfUnlisted(part: Part): void {
    const lists = (manifest: Manifest): boolean => manifest.some(({ name }) => name === part.name);
    this.tidy(() => {
      if (!lists(this.manifest) && !lists(this.readManifest())) this.remove(this.pathOf(part));
    });
  }

  private readManifest(): Manifest {
    const size = this.disk.stat(this.manifestPath)?.size;
    if (size === undefined) return [];
    if (size > MAX_MANIFEST_BYTES) throw new DataFileError(this.manifestPath, 0, 'the manifest is larger than 1 MB');
    const chunks = Array.from(this.disk.chunksSync(this.manifestPath), (chunk) => Buffer.from(chunk));
    return parseManifest(this.manifestPath, Buffer.concat(chunks));
  }

  /**
   * Whether an older Redis's single file has yet to move into the folder, perhaps after a crash halfway through
   * `upgrade`.
   */
  private get awaitsUpgrade(): boolean {
    const unmoved = (part: Part): boolean => part.name === this.prefix && !this.disk.stat(this.pathOf(part));
    return this.manifest.every(unmoved) && this.disk.stat(this.singleFilePath)?.isFile() === true;
  }

  private removeHistory(): void {
    const history = this.manifest.filter(({ type }) => type === 'h');
    if (history.length === 0 || this.engine.config.values['aof-disable-auto-gc']) return;
    for (const part of history) this.remove(this.pathOf(part));
    this.tidy(() => this.save(liveParts(this.manifest)));
  }

  /** Deletes a file while holding it open, so that the call need not wait for its blocks to be freed. */
  private remove(path: string): void {
    this.tidy(() => {
      if (!this.disk.stat(path)) return;
      const fd = this.disk.open(path, 'r');
      try {
        this.disk.remove(path);
      } finally {
        this.disk.closeInBackground(fd);
      }
    });
  }

  /** Runs a clean-up whose failure must not stop anything, because a leftover file harms no data. */
  private tidy(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.engine.logger.warning(`Cannot tidy ${this.path}: ${messageOf(error)}`);
    }
  }
}
