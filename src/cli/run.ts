import { once } from 'node:events';
import { constants } from 'node:os';
import spawn from 'cross-spawn';
import { addressOf, restOf } from '../embedded/address.ts';
import { Controls } from '../embedded/controls.ts';
import { EmbeddedNode } from '../embedded/embedded-node.ts';
import { variablesOf } from '../embedded/variables.ts';
import { expandIncludes } from '../engine/config/file/statements.ts';
import { type Statement, settingsOfStatements } from '../engine/config/startup.ts';
import { systemMessageOf } from '../engine/config/system-message.ts';
import { consoleNotice } from './console-address.ts';
import { leaveSignalsTo } from './signals.ts';

// The statuses that a shell gives.
const CANNOT_RUN = 126;
const NOT_FOUND = 127;
const KILLED = 128;

/** Resolves to the command's exit status. The server outlives a signal, so that the command can clean up. */
async function runCommand(
  [program, ...args]: readonly string[],
  variables: Readonly<Record<string, string>>,
  complain: (message: string) => void,
): Promise<number> {
  // On Windows, npm and its kind are batch files, which only cmd.exe runs, and Node would not quote their arguments.
  try {
    const child = spawn(program, args, { stdio: 'inherit', env: { ...process.env, ...variables } });
    leaveSignalsTo(process, child);
    const [status, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals | null];
    return signal ? KILLED + constants.signals[signal] : (status ?? 1);
  } catch (error) {
    complain(`cannot run ${program}: ${systemMessageOf(error)}`);
    return (error as NodeJS.ErrnoException).code === 'ENOENT' ? NOT_FOUND : CANNOT_RUN;
  }
}

/** Runs a command beside a throwaway server, and takes its exit status. */
export async function run(
  command: readonly string[],
  flags: readonly Statement[],
  seedFile: string | undefined,
  complain: (message: string) => void,
): Promise<void> {
  const settings = settingsOfStatements(expandIncludes(flags));
  const node = await EmbeddedNode.start({
    controls: new Controls({ recordCommands: 0 }),
    settings,
    seedFile,
    freePorts: settings.some(([name]) => name === 'http-port') ? ['port', 'http-port'] : ['port'],
  });
  try {
    const { engine } = node;
    // The standard output is the command's.
    process.stderr.write(consoleNotice(engine));
    const variables = variablesOf({ ...addressOf(engine.config), rest: restOf(engine) });
    process.exitCode = await runCommand(command, variables, complain);
  } finally {
    await node.stop();
  }
}
