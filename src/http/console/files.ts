import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

export type FileName = 'index.html' | 'icon.svg' | 'page.js' | 'page.css';

const pathOf = (name: string): string => fileURLToPath(new URL(`page/${name}`, import.meta.url));

function bundle(entry: string): string {
  const esbuild: typeof import('esbuild') = createRequire(import.meta.url)('esbuild');
  const { outputFiles } = esbuild.buildSync({
    entryPoints: [pathOf(entry)],
    target: ['chrome120', 'firefox121', 'safari17.2'],
    format: 'esm',
    bundle: true,
    minify: true,
    write: false,
  });
  return outputFiles[0].text;
}

/**
 * The text of each of the page's files. These bodies run only in the repository. The build replaces this file with one
 * that holds their results (`scripts/build/carry-console.ts`), so that a bundler has no file to leave behind.
 */
export const FILES: Record<FileName, () => string> = {
  'index.html': () => readFileSync(pathOf('index.html'), 'utf8'),
  'icon.svg': () => readFileSync(pathOf('icon.svg'), 'utf8'),
  'page.js': () => bundle('main.tsx'),
  'page.css': () => bundle('styles/index.css'),
};
