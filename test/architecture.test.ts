import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, test } from 'vitest';

// A folder may import those after it. Biome's noImportCycles covers cycles between files.
const LAYERS = [
  ['cli', 'cli.ts', 'index.ts', 'runners'],
  ['embedded', 'ring'],
  ['server'],
  ['text'],
  ['commands'],
  ['scripting', 'persistence', 'replication', 'cluster', 'observation', 'faults', 'cache'],
  ['engine'],
  ['types'],
  ['store', 'rdb', 'resp'],
  ['bytes'],
  ['base'],
];

const files = readdirSync('src', { recursive: true }).filter((name) => name.endsWith('.ts'));
const sourceOf = (file) => readFileSync(join('src', file), 'utf8');
const folderOf = (file) => file.split(sep)[0];
const layerOf = (file) => LAYERS.findIndex((folders) => folders.includes(folderOf(file)));
const imports = files.flatMap((file) =>
  [...sourceOf(file).matchAll(/(?:from |import\()'(\.[^']+\.ts)'/g)].map(([, path]) => ({
    file,
    imported: relative('src', join('src', dirname(file), path)),
  })),
);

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
