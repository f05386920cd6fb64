import { readFileSync, writeFileSync } from 'node:fs';
import Module from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { describeThisNode } from './this-node.ts';

// Compiling the program is the largest part of its start, so the build stores V8's bytecode beside it. The file starts
// with a description of the Node that made it, and with the source that it was made from. Any other Node gets its own
// compile cache, which exists from Node 22 on and saves less.

const SOURCE = 'program.cjs';
const CACHE = 'program.cache';

interface Program {
  main(args: readonly string[]): Promise<void>;
  rehearse(): void;
}

/** What follows `prefix`, if `bytes` start with it. */
const after = (prefix: Buffer, bytes: Buffer | undefined): Buffer | undefined =>
  bytes?.subarray(0, prefix.length).equals(prefix) ? bytes.subarray(prefix.length) : undefined;

function compile(filename: string, source: Buffer, cachedData?: Buffer): Script {
  return new Script(`(function (exports, require, __filename) {${source}\n})`, { filename, cachedData });
}

/** Does what `require` would. */
function evaluate(filename: string, script: Script): Program {
  const program = {};
  script.runInThisContext()(program, Module.createRequire(filename), filename);
  return program as Program;
}

function cachedScript(folder: string): Script | undefined {
  try {
    const cache = after(describeThisNode(), readFileSync(join(folder, CACHE)));
    if (!cache) return undefined;
    const filename = join(folder, SOURCE);
    const source = readFileSync(filename);
    const bytecode = after(source, cache);
    const script = bytecode && compile(filename, source, bytecode);
    return script?.cachedDataRejected === false ? script : undefined;
  } catch {
    // The package has no such file, and the program works without one.
    return undefined;
  }
}

/** `folder` is absolute. */
export function loadProgram(folder: string): { program: Program; fromCodeCache: boolean } {
  const filename = join(folder, SOURCE);
  const script = cachedScript(folder);
  if (script) return { program: evaluate(filename, script), fromCodeCache: true };
  (Module as { enableCompileCache?(): void }).enableCompileCache?.();
  return { program: Module.createRequire(filename)(filename), fromCodeCache: false };
}

export function writeCodeCache(folder: string): void {
  const filename = join(folder, SOURCE);
  const source = readFileSync(filename);
  const script = compile(filename, source);
  evaluate(filename, script).rehearse();
  writeFileSync(join(folder, CACHE), Buffer.concat([describeThisNode(), source, script.createCachedData()]));
}
