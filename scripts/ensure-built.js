// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work on a fresh clone.
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const modifiedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function npm(command) {
  // Output goes to stderr, which leaves stdout to the script that the user asked for.
  const { status } = spawnSync(`npm ${command}`, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

if (!modifiedAt('node_modules/tsdown/package.json')) npm('ci --include=dev --ignore-scripts');

const sources = readdirSync('src', { recursive: true }).map((name) => join('src', name));
const builtAt = modifiedAt('dist/cli.js');
if ([...sources, 'package.json', 'tsdown.config.ts'].some((path) => modifiedAt(path) > builtAt)) npm('run build');
