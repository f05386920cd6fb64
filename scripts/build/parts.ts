// The plugin that writes `dist`. There is one copy of the code, as CommonJS, in `dist/parts` and the entries' own files.
// An entry's ESM form only hands on what its CommonJS form exports, so each class exists once however it is imported.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Rolldown } from 'tsdown';
import { braced, type Chunk, type Linking, parseChunk, statementsOf } from './chunks.ts';
import type { ImportGraph } from './lazy-imports.ts';

/** The files that an entry gets. `program` is one script with all that a start needs, and an archive of the rest. */
export type EntryForm = 'commonjs' | 'esm' | 'both' | 'program';

type Files = Record<string, string>;

const runtime = (name: string): string => readFileSync(new URL(name, import.meta.url), 'utf8');

/** The bundler's output, and the files that it becomes. */
class Output {
  private readonly chunks: Map<string, Chunk & Pick<Rolldown.OutputChunk, 'moduleIds' | 'isEntry' | 'name'>>;

  constructor(
    chunks: readonly Rolldown.OutputChunk[],
    private readonly graph: ImportGraph,
  ) {
    this.chunks = new Map(
      chunks.map(({ fileName, code, moduleIds, isEntry, name }) => [
        basename(fileName),
        { ...parseChunk(code), moduleIds, isEntry, name },
      ]),
    );
  }

  files(forms: Readonly<Record<string, EntryForm>>): Files {
    const files: Files = { 'link.cjs': runtime('link.cjs') };
    for (const [file, { isEntry, name }] of this.chunks) {
      if (isEntry) Object.assign(files, this.entry(file, name, forms[name]));
      else files[`parts/${file}`] = this.partFile(file);
    }
    return files;
  }

  private entry(file: string, name: string, form: EntryForm): Files {
    if (form === 'program') return this.program(file, name);
    if (form === 'esm') return this.esmEntry(file, name);
    const commonjs = { [`${name}.cjs`]: this.commonjsEntry(file) };
    if (form === 'commonjs') return commonjs;
    const names = this.chunk(file).exports.map(([outer]) => outer);
    return {
      ...commonjs,
      [`${name}.mjs`]: `import all from './${name}.cjs';\nexport const { ${names.join(', ')} } = all;\n`,
    };
  }

  private commonjsEntry(file: string, chunk: Chunk = this.chunk(file)): string {
    const statements = statementsOf(chunk, this.linking(file, './parts'));
    return `'use strict';\nconst $link = require('./link.cjs');\n${statements}\n${assignments(chunk)}`;
  }

  /** Its own code stays an ES module, and gets the parts that it imports through a CommonJS file. */
  private esmEntry(file: string, name: string): Files {
    const { imports, exports, body } = this.chunk(file);
    const parts = imports.filter(({ isPart }) => isPart);
    const handed = parts.flatMap(({ bindings }) => bindings.map(([, inner]) => [inner, inner] as const));
    const listed = (pairs: readonly (readonly string[])[]): string => pairs.map((pair) => pair.join(' as ')).join(', ');
    const lines = [
      ...imports.flatMap(({ from, isPart, bindings }) =>
        isPart ? [] : `import { ${listed(bindings)} } from '${from}';`,
      ),
      `import parts from './${name}-parts.cjs';`,
      `const ${braced(handed)} = parts;`,
      body,
      `export { ${listed(exports.map((binding) => binding.toReversed()))} };\n`,
    ];
    return {
      [`${name}.mjs`]: lines.join('\n'),
      [`${name}-parts.cjs`]: this.commonjsEntry(file, { imports: parts, exports: handed, body: '' }),
    };
  }

  private program(file: string, name: string): Files {
    const atStart = [...this.reachable(file, (from, to) => this.linking(from).needsAtOnce(to))];
    const later = [...this.reachable(file, () => true)].filter((part) => !atStart.includes(part));
    const sources = later.map((part) => this.partFile(part));
    let offset = 0;
    const places = sources.map((source, at) => {
      const length = Buffer.byteLength(source);
      offset += length;
      return [later[at], [offset - length, length]];
    });
    const lines = [
      "'use strict';",
      runtime('program-link.cjs').replace('module.exports =', 'const $linkFrom ='),
      `const $atStart = {\n${atStart.map((part) => `'${part}': ${this.partFunction(part)}`).join(',\n')}};`,
      `const $link = $linkFrom(__filename.replace(/cjs$/, 'parts'), ${JSON.stringify(Object.fromEntries(places))}, $atStart);`,
      statementsOf(this.chunk(file), this.linking(file, './parts')),
      assignments(this.chunk(file)),
    ];
    return { [`${name}.cjs`]: lines.join('\n'), [`${name}.parts`]: sources.join('') };
  }

  private partFile(file: string): string {
    return `'use strict';\nmodule.exports = ${this.partFunction(file)};\n`;
  }

  /** The parentheses tell V8 that the function is about to run, so it is parsed once and not twice. */
  private partFunction(file: string): string {
    const chunk = this.chunk(file);
    return `(function ($link) {\n${statementsOf(chunk, this.linking(file))}\nreturn ${braced(chunk.exports)};\n})`;
  }

  private linking(file: string, folder = '.'): Linking {
    const needed = this.graph.neededAtOnce(this.chunk(file).moduleIds);
    return {
      folder,
      needsAtOnce: (part) => this.chunk(part).moduleIds.some((id) => needed.has(id) || id.startsWith('\0')),
    };
  }

  /** The parts that a chunk leads to, over the imports that `follows` accepts. */
  private reachable(file: string, follows: (from: string, to: string) => boolean): Set<string> {
    const found = new Set([file]);
    for (const each of found) {
      for (const { from, isPart } of this.chunk(each).imports) {
        if (isPart && this.chunk(from).isEntry) throw new Error(`${each} imports the entry ${from}`);
        if (isPart && follows(each, from)) found.add(from);
      }
    }
    found.delete(file);
    return found;
  }

  private chunk(file: string) {
    const chunk = this.chunks.get(file);
    if (!chunk) throw new Error(`there is no chunk ${file}`);
    return chunk;
  }
}

/** One by one, so that Node finds the names when an ES module imports the file. */
const assignments = ({ exports }: Chunk): string =>
  exports
    .map(([outer, inner]) => `${outer === 'default' ? 'module.exports' : `exports.${outer}`} = ${inner};\n`)
    .join('');

export const inParts = (graph: ImportGraph, forms: Readonly<Record<string, EntryForm>>): Rolldown.Plugin => ({
  name: 'in-parts',
  transform: {
    filter: { code: 'import * as lazy' },
    handler(source, file) {
      return graph.markLazyUses(this, source, file);
    },
  },
  buildEnd(error) {
    if (!error) graph.divide(this);
  },
  outputOptions: (options) => ({
    ...options,
    // With the hash, a process that outlives an upgrade cannot mix the parts of two versions.
    chunkFileNames: 'parts/[name]-[hash].cjs',
    codeSplitting: { includeDependenciesRecursively: false, groups: [{ name: (file) => graph.partOf(file) }] },
    polyfillRequire: false,
    comments: { legal: true, annotation: false, jsdoc: false },
  }),
  generateBundle(_, bundle) {
    const chunks = Object.values(bundle).filter((file) => file.type === 'chunk');
    const files = new Output(chunks, graph).files(forms);
    for (const { fileName } of chunks) delete bundle[fileName];
    for (const [fileName, source] of Object.entries(files)) this.emitFile({ type: 'asset', fileName, source });
  },
});
