import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { defineConfig, type UserConfig } from 'tsdown';
import { carryConsole, IN_CONSOLE } from './scripts/build/carry-console.ts';
import { carryLua, luaNotice } from './scripts/build/carry-lua.ts';
import { ImportGraph } from './scripts/build/lazy-imports.ts';
import { type EntryForm, inParts } from './scripts/build/parts.ts';
import { precomputed } from './scripts/build/precomputed.ts';
import { writeCodeCache } from './src/loader/program-cache.ts';

const ENTRIES: Record<string, { file: string; form: EntryForm }> = {
  index: { file: 'src/index.ts', form: 'both' },
  ring: { file: 'src/ring/index.ts', form: 'both' },
  'jest-sandbox': { file: 'src/runners/jest/sandbox.ts', form: 'both' },
  // Its ESM form is written out, in `src/runners/ioredis/entry`.
  ioredis: { file: 'src/runners/ioredis/index.ts', form: 'commonjs' },
  // Jest requires an environment.
  jest: { file: 'src/runners/jest/node.ts', form: 'commonjs' },
  'jest-jsdom': { file: 'src/runners/jest/jsdom.ts', form: 'commonjs' },
  // Vitest can only be imported, and the setup file awaits its server.
  vitest: { file: 'src/runners/vitest.ts', form: 'esm' },
  setup: { file: 'src/runners/setup/index.ts', form: 'esm' },
  program: { file: 'src/cli/program.ts', form: 'program' },
};

const forms = Object.fromEntries(Object.entries(ENTRIES).map(([name, { form }]) => [name, form]));
const entriesOf = (...wanted: EntryForm[]): Record<string, string> =>
  Object.fromEntries(
    Object.entries(ENTRIES).flatMap(([name, { file, form }]) => (wanted.includes(form) ? [[name, file]] : [])),
  );

/** The packages inside the build. Those after cross-spawn are its dependencies. The build fails on any other. */
const BUNDLED = [
  ...['commander', 'double-metaphone', 'snowball-stemmers'],
  ...['cross-spawn', 'isexe', 'path-key', 'shebang-command', 'shebang-regex', 'which'],
];

/** This package comes without a licence file. */
const STEMMERS_NOTICE = `Respite includes snowball-stemmers by Oleg Mazko, under the ISC licence. It is a port of
Snowball (https://snowballstem.org) by Martin Porter and Richard Boulton, under the 3-clause BSD licence.`;

function noticeOf(name: string): string {
  if (name === 'snowball-stemmers') return STEMMERS_NOTICE;
  const [file] = readdirSync(`node_modules/${name}`).filter((each) => /^licen[cs]e/i.test(each));
  return `Respite includes ${name}.\n\n${readFileSync(`node_modules/${name}/${file}`, 'utf8')}`;
}

function complete(): void {
  writeFileSync('dist/THIRD-PARTY-NOTICES', [...[...BUNDLED, ...IN_CONSOLE].map(noticeOf), luaNotice()].join('\n\n'));
  writeFileSync('dist/package.json', '{ "type": "commonjs" }\n');
  cpSync('src/runners/ioredis/entry', 'dist', { recursive: true });
  writeCodeCache(resolve('dist'));
}

const shared = { platform: 'node', target: 'node20', dts: false } satisfies UserConfig;

/** For CommonJS, `emitDtsOnly` still writes the code. */
const withoutCode = {
  name: 'without-code',
  generateBundle(_: unknown, bundle: Record<string, unknown>): void {
    for (const file of Object.keys(bundle)) if (file.endsWith('.cjs')) delete bundle[file];
  },
};

/** The types of `respite-server/ioredis` are written out too. */
const { ioredis: _, ...typedCommonjs } = entriesOf('both', 'commonjs');
const types: UserConfig[] = [
  { ...shared, dts: { emitDtsOnly: true }, format: 'esm', entry: entriesOf('both', 'esm') },
  { ...shared, dts: { emitDtsOnly: true }, format: 'cjs', entry: typedCommonjs, plugins: [withoutCode] },
];

export default defineConfig([
  {
    ...shared,
    format: 'esm',
    entry: entriesOf('both', 'commonjs', 'esm', 'program'),
    deps: { alwaysBundle: BUNDLED, onlyBundle: BUNDLED },
    define: { 'import.meta.url': '__filename' },
    inputOptions: { preserveEntrySignatures: 'allow-extension' },
    plugins: [
      carryLua,
      precomputed,
      carryConsole(IN_CONSOLE.map(noticeOf).join('\n')),
      inParts(new ImportGraph(resolve('src/server/server.ts')), forms),
    ],
    hooks: { 'build:done': complete },
  },
  // The `respite` command, which loads the program with its bytecode.
  { ...shared, format: 'cjs', entry: 'src/cli.ts', outExtensions: () => ({ js: '.js' }) },
  // `respite cli` is a file of its own, so neither it nor a server loads the other.
  { ...shared, format: 'cjs', entry: 'src/cli/client/client.ts' },
  // What `link.cjs` loads the other parts with.
  { ...shared, format: 'cjs', entry: 'src/loader/part-cache.ts' },
  // Types take most of the time, and only a package needs them.
  ...(process.env.npm_lifecycle_event === 'prepare' ? types : []),
]);
