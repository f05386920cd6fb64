import type { Readable, Writable } from 'node:stream';
import type { ReadStream, WriteStream } from 'node:tty';
import { RESPITE_VERSION } from '../../base/version.ts';
import { bytesOfArguments } from './arguments.ts';
import { runCommand, runLines, runScan } from './batch.ts';
import { Failure } from './failure.ts';
import { type Options, parseOptions } from './options.ts';
import { askForPassword } from './password.ts';
import { runPipe } from './pipe.ts';
import { Printer } from './printer.ts';
import { Prompt } from './prompt.ts';
import { Session } from './session.ts';
import { USAGE } from './usage.ts';

/** The part of `process` that the client uses. */
export interface Surroundings {
  readonly stdin: Readable & { readonly isTTY?: boolean };
  readonly stdout: Writable & { readonly isTTY?: boolean };
  readonly stderr: Writable & { readonly isTTY?: boolean };
  readonly env: NodeJS.ProcessEnv;
}

const PASSWORD_WARNING =
  "Warning: Using a password with '-a' or '-u' option on the command line interface may not be safe.";

function converse(session: Session, { stdin, stdout, stderr, env }: Surroundings): Promise<number> {
  const { mode, command, script } = session.options;
  if (mode === 'scan') return runScan(session);
  if (mode === 'pipe') return runPipe(session, stdin);
  if (command.length > 0 || script !== undefined) return runCommand(session, stdin);
  // When the replies go to a file, the prompt still has to be seen.
  const screen = [stdout, stderr].find(({ isTTY }) => isTTY);
  if (!stdin.isTTY || !screen) return runLines(session, stdin);
  return new Prompt(session, stdin as ReadStream, screen as WriteStream, env).run();
}

async function runWith(options: Options, surroundings: Surroundings): Promise<number> {
  const { stdout, stderr } = surroundings;
  // The printer learns of a failed write from its callback. Without a listener, the failure would end the process.
  for (const stream of [stdout, stderr]) stream.on('error', () => {});
  const printer = new Printer(stdout, stderr, options);
  if (options.mode === 'help' || options.mode === 'version') {
    printer.line(options.mode === 'help' ? USAGE : `respite cli ${RESPITE_VERSION}`);
    return 0;
  }
  if (options.warnsOfPassword) printer.complain(PASSWORD_WARNING);
  if (options.asksForPassword) options.password = await askForPassword(surroundings.stdin, surroundings.stderr);
  const session = new Session(options, printer);
  try {
    const status = await converse(session, surroundings);
    await printer.drained();
    return printer.failed ? 1 : status;
  } finally {
    session.disconnect();
  }
}

/** `respite cli`. Resolves to the exit status. */
export async function runClient(args: readonly string[], surroundings: Surroundings): Promise<number> {
  const { env, stdout, stderr } = surroundings;
  try {
    return await runWith(parseOptions(bytesOfArguments(args), env, stdout.isTTY === true), surroundings);
  } catch (error) {
    // Anything else is our bug, and its stack is wanted.
    if (!(error instanceof Failure)) throw error;
    stderr.write(`${error.message}\n`);
    return 1;
  }
}
