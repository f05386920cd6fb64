// A test file is a new process, and compiling Respite's code is about half of what starting a server costs it. So the
// bytecode of each part that a process has used is stored in `node_modules/.cache/respite`, for the next process. Node's
// own compile cache would not do: Node 20 has none, and turning it on would change how the user's modules load too.
//
// V8 crashes on bytecode that is damaged or belongs to another source. So a file starts with a checksum of the Node that
// made it, the source and the bytecode. That also covers a file that another process is still writing.

import fs from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, sep } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { setTimeout } from '../base/timers.ts';
import { describeThisNode } from './this-node.ts';

// Taken now, so that a test which spies on these later neither sees our calls nor answers them.
const { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } = fs;

const CHECKSUM_BYTES = 4;
/** Each Node, and each set of its flags, has a folder. The least recently made ones go. */
const MOST_FOLDERS = 8;
/** Bytecode is stored at the exit, when most has been compiled. Some runners kill their workers, so it is stored early too. */
const FIRST_SAVE_MS = 100;

interface Compiled {
  readonly script: Script;
  readonly path: string;
  /** Of the Node and the source. */
  readonly checksum: number;
}

/** The `node_modules` that holds the package, or a clone's own. */
function modulesFolderOf(dist: string): string {
  const marker = `${sep}node_modules${sep}`;
  const at = dist.lastIndexOf(marker);
  return at < 0 ? join(dirname(dist), 'node_modules') : dist.slice(0, at + marker.length);
}

function readBytecode(path: string, checksum: number): Buffer | undefined {
  try {
    const file = readFileSync(path);
    const bytecode = file.subarray(CHECKSUM_BYTES);
    return file.readUInt32LE(0) === crc32(bytecode, checksum) ? bytecode : undefined;
  } catch {
    return undefined;
  }
}

function writeBytecode({ script, path, checksum }: Compiled): void {
  const bytecode = script.createCachedData();
  const file = Buffer.concat([Buffer.alloc(CHECKSUM_BYTES), bytecode]);
  file.writeUInt32LE(crc32(bytecode, checksum));
  writeFileSync(path, file);
}

function removeOldest(root: string): void {
  const folders = readdirSync(root).map((name) => join(root, name));
  folders.sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
  for (const folder of folders.slice(MOST_FOLDERS)) rmSync(folder, { recursive: true, force: true });
}

export class PartCache {
  private readonly nodeChecksum = crc32(describeThisNode());
  private readonly folder: string;
  private readonly require: NodeJS.Require;
  /** The parts for which no bytecode was stored. */
  private readonly compiled: Compiled[] = [];

  /** `dist` is absolute, and holds the folder `parts`. */
  constructor(private readonly dist: string) {
    this.folder = join(modulesFolderOf(dist), '.cache', 'respite', this.nodeChecksum.toString(16));
    this.require = createRequire(join(dist, 'parts', sep));
  }

  /** Returns what `require` would for the part's file. */
  load(name: string): unknown {
    const filename = `${this.dist}${sep}parts${sep}${name}`;
    const source = readFileSync(filename);
    const checksum = crc32(source, this.nodeChecksum);
    // Without the hash in its name, a part's bytecode takes the place of an earlier version's.
    const path = `${this.folder}${sep}${name.replace(/-[\w-]{8}\.cjs$/, '')}`;
    const cachedData = readBytecode(path, checksum);
    const script = new Script(`(function (module, require) {${source}\n})`, { filename, cachedData });
    if (script.cachedDataRejected !== false) this.saveLater({ script, path, checksum });
    const part = { exports: undefined };
    script.runInThisContext()(part, this.require);
    return part.exports;
  }

  private saveLater(part: Compiled): void {
    if (this.compiled.push(part) === 1) process.once('exit', () => this.save(this.compiled));
    setTimeout(() => this.save([part]), FIRST_SAVE_MS).unref();
  }

  private save(parts: readonly Compiled[]): void {
    try {
      if (mkdirSync(this.folder, { recursive: true })) removeOldest(dirname(this.folder));
      for (const part of parts) writeBytecode(part);
    } catch {
      // The folder may be read-only. The next process then compiles the code too.
    }
  }
}
