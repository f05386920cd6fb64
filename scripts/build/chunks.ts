// The bundler writes each part as an ES module, which cannot load another one synchronously. This turns such a chunk
// into the body of a function. Its imports become constants, which V8 folds into optimised code. That is sound because
// no file of ours exports a variable, or imports another in a cycle.
import { basename } from 'node:path';
import { LAZY_USE } from './lazy-imports.ts';

const IMPORT = /^import (?:(.*) from )?"([^"]+)";\n/gm;
const EXPORT = /^export \{(.*)\};\n?/m;
const LAZILY_USED = new RegExp(`\\b${LAZY_USE}\\(([\\w$]+)\\)`, 'g');

/** What is imported or exported, and its name within the chunk. */
export type Binding = readonly [outer: string, inner: string];

export interface Import {
  /** A part's file name, a package, or a module of Node's. */
  readonly from: string;
  readonly isPart: boolean;
  readonly bindings: readonly Binding[];
}

export interface Chunk {
  readonly imports: readonly Import[];
  readonly exports: readonly Binding[];
  /** The code between those two. */
  readonly body: string;
}

/** `a as b` is `[a, b]`, and `a` is `[a, a]`. */
const pairsIn = (list: string): Binding[] =>
  Array.from(list.matchAll(/([\w$*]+)(?: as ([\w$]+))?/g), ([, first, second = first]) => [first, second]);

/** A default import stands before the braces. */
const bindingsOf = (clause = ''): Binding[] => pairsIn(clause.replace(/^[\w$]+/, 'default as $&'));

export function parseChunk(code: string): Chunk {
  const imports = Array.from(code.matchAll(IMPORT), ([, clause, path]) => {
    const isPart = path.startsWith('.');
    return { from: isPart ? basename(path) : path, isPart, bindings: bindingsOf(clause) };
  });
  return {
    // The bundler also imports what a chunk's imports need, to keep an order that does not matter here.
    imports: imports.filter(({ bindings }) => bindings.length > 0),
    exports: pairsIn(EXPORT.exec(code)?.[1] ?? '').map(([inner, outer]) => [outer, inner]),
    // The bundler makes each class a `var`, which V8 loads and checks at every use.
    body: code
      .replace(IMPORT, '')
      .replace(EXPORT, '')
      .replace(/^var (?=[\w$]+ = class\b)/gm, 'const '),
  };
}

/** Such as `{ a: b }`, which serves as an object and as a pattern. */
export const braced = (bindings: readonly Binding[]): string =>
  `{ ${bindings.map(([outer, inner]) => (outer === inner ? outer : `${outer}: ${inner}`)).join(', ')} }`;

const isWhole = ([outer]: Binding): boolean => outer === 'default' || outer === '*';

/** How a chunk gets at the other parts. */
export interface Linking {
  /** The way from its own file to theirs. */
  readonly folder: string;
  /** Whether the chunk needs it at once, whatever else it does with it. */
  needsAtOnce(part: string): boolean;
}

/** esbuild cannot put a `require` of Node's own modules into an ES bundle. */
function expressionFor({ from, isPart }: Import, linking: Linking): string {
  if (isPart) return `$link('${from}', () => require('${linking.folder}/${from}'))`;
  return from.startsWith('node:') ? `process.getBuiltinModule('${from}')` : `require('${from}')`;
}

function declarations(bindings: readonly Binding[], value: string): string[] {
  const named = bindings.filter((binding) => !isWhole(binding));
  const patterns = [...bindings.filter(isWhole).map(([, inner]) => inner), ...(named.length ? [braced(named)] : [])];
  return patterns.map((pattern) => `const ${pattern} = ${value};`);
}

/** The chunk's imports and body, as statements that need only `$link` and `require`. No name of ours starts with `$`. */
export function statementsOf({ imports, body }: Chunk, linking: Linking): string {
  const lazilyUsed = new Set(Array.from(body.matchAll(LAZILY_USED), ([, name]) => name));
  const uses = new Map<string, string>();
  const head = imports.flatMap((imported, index) => {
    const { from, isPart, bindings } = imported;
    const value = expressionFor(imported, linking);
    if (!bindings.every(([, inner]) => lazilyUsed.has(inner)) || !isPart || linking.needsAtOnce(from))
      return declarations(bindings, value);
    for (const [outer, inner] of bindings) uses.set(inner, `$lazy${index}().${outer}`);
    return [`let $part${index};`, `const $lazy${index} = () => $part${index} ??= ${value};`];
  });
  // What is left is in the same chunk, or a constant that the bundler has put in place.
  const linked = body.replace(LAZILY_USED, (_, name) => uses.get(name) ?? name).replaceAll(`${LAZY_USE}(`, '(');
  return [...head, linked].join('\n');
}
