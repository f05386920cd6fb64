import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { defineConfig, type UserConfig } from 'tsdown';
import { carryLua, LUA_CHUNK, luaChunk, luaNotice } from './scripts/carry-lua.ts';
import { lazyModules, MODULES_CHUNK } from './scripts/lazy-modules.ts';
import { writeCodeCache } from './src/cli/code-cache.ts';

/**
 * V8 folds a `const` into optimised code, and loads and checks a `var` at every use. The bundler makes each class a
 * `var`, and all else too once it has to inline an `import()`.
 */
const keepConstants = {
  name: 'keep-constants',
  renderChunk(code: string): string {
    if (code.includes('__esmMin')) throw new Error('an import() of our own code has made every constant a variable');
    return code.replace(/^var (?=[\w$]+ = class\b)/gm, 'const ');
  },
};

const modules = await lazyModules(keepConstants.renderChunk);
const pluginsFor = (format: 'esm' | 'cjs') => [keepConstants, carryLua(format), modules.plugin(format)];

const shared = {
  platform: 'node',
  target: 'node20',
  dts: false,
  plugins: pluginsFor('cjs'),
  outputOptions: { strict: true },
} satisfies UserConfig;
/** Types take most of the time, and only a package needs them. */
const dts = process.env.npm_lifecycle_event === 'prepare';
const entry = { index: 'src/index.ts', ring: 'src/ring/index.ts', 'jest-sandbox': 'src/runners/jest/sandbox.ts' };
/** Vitest can only be imported, and the setup file awaits its server. */
const esmOnly = { vitest: 'src/runners/vitest.ts', setup: 'src/runners/setup/index.ts' };
/** Jest requires an environment. */
const environments = { jest: 'src/runners/jest/node.ts', 'jest-jsdom': 'src/runners/jest/jsdom.ts' };

/** The packages inside the program. Those after cross-spawn are its dependencies. The build fails on any other. */
const bundled = ['commander', 'cross-spawn', 'isexe', 'path-key', 'shebang-command', 'shebang-regex', 'which'];

/** The modules' code holds double-metaphone and this package, which comes without a licence file. */
const STEMMERS_NOTICE = `${MODULES_CHUNK} includes snowball-stemmers by Oleg Mazko, under the ISC licence. It is a port of
Snowball (https://snowballstem.org) by Martin Porter and Richard Boulton, under the 3-clause BSD licence.`;

function noticeOf(name: string, bundle = 'program.cjs'): string {
  const [file] = readdirSync(`node_modules/${name}`).filter((each) => /^licen[cs]e/i.test(each));
  return `${bundle} includes ${name}.\n\n${readFileSync(`node_modules/${name}/${file}`, 'utf8')}`;
}

function completeProgram(): void {
  const ofModules = [noticeOf('double-metaphone', MODULES_CHUNK), STEMMERS_NOTICE];
  writeFileSync(
    'dist/THIRD-PARTY-NOTICES',
    [...bundled.map((name) => noticeOf(name)), luaNotice(), ...ofModules].join('\n\n'),
  );
  writeFileSync(`dist/${LUA_CHUNK}`, luaChunk());
  writeFileSync(`dist/${MODULES_CHUNK}`, modules.chunk);
  writeFileSync('dist/package.json', '{ "type": "commonjs" }\n');
  writeCodeCache(resolve('dist'));
}

/** The ESM form and the types of `respite-server/ioredis` are written out. They replace what the build has inferred. */
function completeIoredis(): void {
  cpSync('src/runners/ioredis/entry', 'dist', { recursive: true });
}

export default defineConfig([
  // The entries of one format share chunks, so each class exists once.
  { ...shared, dts, format: 'esm', plugins: pluginsFor('esm'), entry: { ...entry, ...esmOnly } },
  {
    ...shared,
    dts,
    format: 'cjs',
    entry: { ...entry, ...environments, ioredis: 'src/runners/ioredis/index.ts' },
    hooks: { 'build:done': completeIoredis },
  },
  // The program starts fastest as one CommonJS file that has no package to look for.
  { ...shared, format: 'cjs', entry: 'src/cli.ts', outExtensions: () => ({ js: '.js' }) },
  {
    ...shared,
    format: 'cjs',
    entry: 'src/cli/program.ts',
    deps: { alwaysBundle: bundled, onlyBundle: bundled },
    outputOptions: { strict: true, codeSplitting: false, dynamicImportInCjs: false, comments: false },
    hooks: { 'build:done': completeProgram },
  },
]);
