import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';

// Compiling the program is the largest part of its start, so the build stores V8's bytecode beside it. Another version of V8
// rejects that, and compiles as usual.

const SOURCE = 'program.cjs';
const CACHE = 'program.cache';

interface Program {
  main(args: readonly string[]): Promise<void>;
  rehearse(): void;
}

/** V8 compares only the length of the source, so the cache starts with the source that it was made from. */
function bytecodeFor(source: Buffer, folder: string): Buffer | undefined {
  try {
    const cache = readFileSync(join(folder, CACHE));
    return cache.subarray(0, source.length).equals(source) ? cache.subarray(source.length) : undefined;
  } catch {
    return undefined;
  }
}

/** Does what `require` would. `folder` is absolute. */
export function loadProgram(folder: string): { program: Program; script: Script } {
  const filename = join(folder, SOURCE);
  const source = readFileSync(filename);
  const cachedData = bytecodeFor(source, folder);
  const script = new Script(`(function (exports, require, __filename) {${source}\n})`, { filename, cachedData });
  const program = {};
  script.runInThisContext()(program, createRequire(filename), filename);
  return { program: program as Program, script };
}

export function writeCodeCache(folder: string): void {
  const { program, script } = loadProgram(folder);
  program.rehearse();
  const bytecode = script.createCachedData();
  writeFileSync(join(folder, CACHE), Buffer.concat([readFileSync(join(folder, SOURCE)), bytecode]));
}
