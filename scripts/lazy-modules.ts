// The part of the build that keeps the modules' code (JSON, search and the rest) out of a server's start. That code
// becomes one function, which runs when a module is first needed. It is handed what it imports from the rest of Respite,
// so each class exists once, whichever of our bundles calls it. CommonJS does not even read the function before then.
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { Rolldown } from 'tsdown';
import { MODULES } from '../src/commands/modules.ts';

export const MODULES_CHUNK = 'modules.cjs';
const LIST = resolve('src/commands/modules.ts');
const IMPORT = /^import (.*?)(?: from )?"[^"]+";$/gm;

/** The source files that a server needs without any module. */
function coreFiles(): Set<string> {
  const files = new Set([resolve('src/index.ts'), resolve('src/cli/program.ts')]);
  for (const file of files) {
    const paths = readFileSync(file, 'utf8').matchAll(/^(?:import|export) (?!type )[^;]*?'(\.[^']+\.ts)';/gm);
    for (const [, path] of paths) files.add(resolve(dirname(file), path));
    files.delete(LIST);
  }
  return files;
}

async function bundleModules(): Promise<string> {
  const core = coreFiles();
  const { output } = await Rolldown.build({
    input: LIST,
    platform: 'node',
    external: (id) => core.has(id),
    makeAbsoluteExternalsRelative: false,
    transform: { target: 'node20' },
    write: false,
    output: { format: 'esm', comments: { legal: true, annotation: false, jsdoc: false }, minify: false },
  });
  return output[0].code;
}

/** The names that an import's clause binds, such as `b` and `c` for `{ a as b, c }`. */
const boundNames = (clause: string): string[] => clause.match(/[\w$]+(?=\s*(?:[,}]|$))/g) ?? [];

/** `finish` is applied to the modules' code, as it is to every other chunk's. */
export async function lazyModules(finish: (code: string) => string) {
  const code = finish(await bundleModules());
  const imports = [...code.matchAll(IMPORT)];
  const core = `{ ${imports.flatMap(([, clause]) => boundNames(clause)).join(', ')} }`;
  const body = code
    .replace(IMPORT, '')
    .trimStart()
    .replace(/^export (?=\{ MODULES \};)/m, 'return ');
  const factory = `function ($core) {\n'use strict';\nconst ${core} = $core;\n${body}\n}`;
  // What a server knows of a module before it loads it is plain data.
  const standIn = (definition: string): string => `${imports.map(([statement]) => statement).join('\n')}
${definition}
let loaded;
export const MODULES = ${JSON.stringify(MODULES)}.map((facts, index) => ({
  ...facts,
  load: () => (loaded ??= modules(${core})).MODULES[index].load(),
}));`;
  return {
    chunk: `module.exports = ${factory};\n`,
    /** An ES module has no synchronous import that bundlers follow, so it holds the function itself. */
    plugin: (format: 'esm' | 'cjs') => ({
      name: 'lazy-modules',
      resolveId: { filter: { id: /^\.\/modules\.cjs$/ }, handler: (id: string) => ({ id, external: true }) },
      load: {
        filter: { id: /[\\/]commands[\\/]modules\.ts$/ },
        handler: () =>
          standIn(`const modules = ${format === 'cjs' ? `(core) => require('./${MODULES_CHUNK}')(core)` : factory};`),
      },
    }),
  };
}
