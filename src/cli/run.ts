import { spawn } from 'node:child_process';
import { constants } from 'node:os';
import { expandIncludes } from '../engine/config/file/statements.ts';
import { type Statement, settingsOfStatements } from '../engine/config/startup.ts';
import { systemMessageOf } from '../engine/config/system-message.ts';
import { addressOf } from '../testing/address.ts';
import { Controls } from '../testing/controls.ts';
import { EmbeddedNode } from '../testing/embedded-node.ts';

const FORWARDED_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
// The statuses that a shell gives.
const CANNOT_RUN = 126;
const NOT_FOUND = 127;
const KILLED = 128;

/** Resolves to the command's exit status. The server outlives a signal, so that the command can clean up. */
function runCommand(
  [program, ...args]: readonly string[],
  url: string,
  complain: (message: string) => void,
): Promise<number> {
  const env = { ...process.env, REDIS_URL: url };
  // On Windows, npm and its kind are batch files, which only a shell runs.
  const child = spawn(program, args, { stdio: 'inherit', env, shell: process.platform === 'win32' });
  for (const signal of FORWARDED_SIGNALS) process.on(signal, () => child.kill(signal));
  return new Promise((resolve) => {
    child.once('exit', (status, signal) => resolve(signal ? KILLED + constants.signals[signal] : (status ?? 1)));
    child.on('error', (error: NodeJS.ErrnoException) => {
      complain(`cannot run ${program}: ${systemMessageOf(error)}`);
      resolve(error.code === 'ENOENT' ? NOT_FOUND : CANNOT_RUN);
    });
  });
}

/** Runs a command beside a throwaway server, and takes its exit status. */
export async function run(
  command: readonly string[],
  flags: readonly Statement[],
  complain: (message: string) => void,
): Promise<void> {
  const settings = settingsOfStatements(expandIncludes(flags));
  const node = await EmbeddedNode.start({ controls: new Controls(0), settings, freePorts: ['port'] });
  try {
    process.exitCode = await runCommand(command, addressOf(node.engine.config).url, complain);
  } finally {
    await node.stop();
  }
}
