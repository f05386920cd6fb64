import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { expect, test } from 'vitest';

// A folder may import those after it.
const LAYERS = [
  ['cli', 'cli.ts', 'index.ts', 'runners'],
  ['embedded', 'ring', 'loader'],
  ['server'],
  ['text', 'http'],
  ['commands'],
  ['scripting', 'persistence', 'replication', 'cluster', 'observation', 'faults', 'cache', 'search'],
  ['engine'],
  ['types'],
  ['store', 'rdb', 'resp'],
  ['bytes'],
  ['base'],
];

const filesIn = (root) => readdirSync(root, { recursive: true }).filter((name) => name.endsWith('.ts'));
const sourceOf = (file, root = 'src') => readFileSync(join(root, file), 'utf8');
const folderOf = (file) => file.split(sep)[0];
const layerOf = (file) => LAYERS.findIndex((folders) => folders.includes(folderOf(file)));

/** Imports of types count too. Both ends are relative to `root`. */
const importsIn = (root) =>
  filesIn(root).flatMap((file) =>
    [...sourceOf(file, root).matchAll(/(?:from |import |import\()'(\.[^']+\.ts)'/g)].map(([, path]) => ({
      file,
      imported: relative(root, join(root, dirname(file), path)),
    })),
  );

/** Each cycle as the files along it, such as `a -> b -> a`. */
function cyclesIn(edges) {
  const cycles = [];
  const done = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) return cycles.push([...path.slice(path.indexOf(file)), file].join(' -> '));
    if (done.has(file)) return;
    for (const edge of edges) if (edge.file === file) visit(edge.imported, [...path, file]);
    done.add(file);
  };
  for (const { file } of edges) visit(file, []);
  return cycles;
}

const files = filesIn('src');
const imports = importsIn('src');

test('every source file belongs to a layer', () => {
  expect(files.filter((file) => layerOf(file) < 0)).toEqual([]);
});

test('imports point down', () => {
  expect(imports.length).toBeGreaterThan(files.length);
  expect(imports.filter(({ file, imported }) => layerOf(imported) < layerOf(file))).toEqual([]);
});

test('no two folders import each other', () => {
  const edges = new Set(imports.map(({ file, imported }) => `${folderOf(file)} ${folderOf(imported)}`));
  const mutual = [...edges].map((edge) => edge.split(' ')).filter(([a, b]) => a !== b && edges.has(`${b} ${a}`));
  expect(mutual).toEqual([]);
});

test('no files import each other in a cycle, not even for types', () => {
  const edges = ['ab', 'bc', 'cd', 'db', 'ad'].map(([file, imported]) => ({ file, imported }));
  expect(cyclesIn(edges)).toEqual(['b -> c -> d -> b']);
  expect(cyclesIn(imports)).toEqual([]);
});

test('only the three files that must name Call and Engine ahead of their definitions do so', () => {
  const forward = imports.filter(({ imported }) => imported === join('engine', 'forward-declarations.ts'));
  expect(forward.map(({ file }) => basename(file)).sort()).toEqual(['call.ts', 'client.ts', 'definition.ts']);
  const declaring = files.filter((file) => /^declare module '\./m.test(sourceOf(file)));
  expect(declaring.map((file) => basename(file)).sort()).toEqual(['call.ts', 'engine.ts']);
});

test('bench imports compat, and never the reverse', () => {
  const between = (from, to) => importsIn(from).filter(({ imported }) => imported.startsWith(join('..', to, sep)));
  expect(between('bench', 'compat').length).toBeGreaterThan(0);
  expect(between('compat', 'bench')).toEqual([]);
});

test('the store, RDB and RESP know nothing of each other', () => {
  const apart = ({ file, imported }) => [file, imported].every((each) => layerOf(each) === layerOf('store'));
  expect(imports.filter(apart).filter(({ file, imported }) => folderOf(file) !== folderOf(imported))).toEqual([]);
});

test('only commands and the list of types import a type', () => {
  const typeOf = (file) => (/^types[\\/](?!shared)[^\\/]+[\\/]/.exec(file) ?? [])[0];
  const mayName = (file) => folderOf(file) === 'commands' || file === join('types', 'index.ts');
  const named = imports.filter(({ imported }) => typeOf(imported));
  expect(named.length).toBeGreaterThan(0);
  expect(named.filter(({ file, imported }) => !mayName(file) && typeOf(file) !== typeOf(imported))).toEqual([]);
});

test('no module has a variable that servers would share', () => {
  expect(files.filter((file) => /^(?:export )?(?:let|var) /m.test(sourceOf(file)))).toEqual([]);
});
