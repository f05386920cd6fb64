import { readFileSync, writeFileSync } from 'node:fs';
import { defineConfig } from 'tsdown';

const shared = { platform: 'node', target: 'node20', outputOptions: { strict: true } } as const;
/** Types take most of the time, and only a package needs them. */
const dts = process.env.npm_lifecycle_event === 'prepare';
const entry = { index: 'src/index.ts', ring: 'src/ring/index.ts' };

export default defineConfig([
  // The entries of one format share chunks, so each class exists once. Vitest can only be imported.
  { ...shared, dts, format: 'esm', entry: { ...entry, vitest: 'src/testing/vitest.ts' } },
  { ...shared, dts, format: 'cjs', entry },
  // The program starts fastest as CommonJS that has no package to look for.
  {
    ...shared,
    dts: false,
    format: 'cjs',
    entry: 'src/cli.ts',
    outExtensions: () => ({ js: '.js' }),
    deps: { alwaysBundle: ['commander'], onlyBundle: ['commander'] },
    outputOptions: { strict: true, codeSplitting: false },
    checks: { legacyCjs: false },
    hooks: {
      'build:done'() {
        const licence = readFileSync('node_modules/commander/LICENSE', 'utf8');
        writeFileSync('dist/THIRD-PARTY-NOTICES', `The program includes commander.\n\n${licence}`);
        writeFileSync('dist/package.json', '{ "type": "commonjs" }\n');
      },
    },
  },
]);
