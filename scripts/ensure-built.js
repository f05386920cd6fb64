// Installs and builds whatever is missing or stale, so that `npm start`, `npm test` and `npm pack` work in a fresh
// clone. With --install-only it leaves the build to its caller.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

const modifiedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function npm(command) {
  // Output goes to stderr, which leaves stdout to the script that the user asked for.
  const { status } = spawnSync(`npm ${command}`, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function isInstalled() {
  const { dependencies, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const names = Object.keys({ ...dependencies, ...devDependencies });
  return names.every((name) => modifiedAt(join('node_modules', name, 'package.json')));
}

function isBuilt() {
  const filesIn = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  // A build that was interrupted has left only some of these.
  const builtAt = Math.min(
    ...['cli.js', 'program.cache', 'index.mjs', 'index.cjs'].map((name) => modifiedAt(`dist/${name}`)),
  );
  return [...filesIn('src'), ...filesIn('scripts/build'), 'package.json', 'tsdown.config.ts'].every(
    (path) => modifiedAt(path) <= builtAt,
  );
}

// npm hands its own flags down, as in `npm pack --dry-run` and `npm install --global .`.
if (!isInstalled()) npm('ci --include=dev --ignore-scripts --no-dry-run --no-global');
if (!process.argv.includes('--install-only') && !isBuilt()) npm('run build');
