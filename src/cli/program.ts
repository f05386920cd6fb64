import { Command, InvalidArgumentError } from 'commander';
import { messageOf, RespiteError } from '../base/errors.ts';
import { escapeCharacter } from '../base/quoting.ts';
import { RESPITE_VERSION } from '../base/version.ts';
import { splitText } from '../engine/config/encoding.ts';
import { configFromStatements, type Statement } from '../engine/config/startup.ts';
import { DEFAULT_RELEASE } from '../engine/dialects/releases.ts';
import { Server } from '../server/server.ts';
import { CLUSTER_DEFAULTS, serveCluster } from './cluster.ts';
import { isDaemon, serveAsDaemon } from './daemon.ts';
import { addParameterFlags, joinFlagValues } from './flags.ts';
import { addHelp } from './help.ts';
import { CLUSTER_PAGE, RUN_PAGE, SERVER_PAGE } from './help-pages.ts';
import { launch } from './launch.ts';
import * as lazyRun from './run.ts';

const oneLine = (message: string): string => `respite: ${message.replace(/\p{Cc}/gu, escapeCharacter)}\n`;

const complain = (message: string): void => void process.stderr.write(oneLine(message));

/** The flags of `run` are parameters, up to `--`. Without a flag, the `--` may be left out. */
function splitRunArguments(args: readonly string[]): { flags: readonly string[]; rest: readonly string[] } {
  const separator = args.includes('--') ? args.indexOf('--') : args.length;
  const end = args[0]?.startsWith('-') ? separator : 0;
  return { flags: args.slice(0, end), rest: args.slice(end) };
}

/** `joinFlagValues` has quoted it. */
function onePath(line: string, earlier: string | undefined): string {
  const words = splitText(line) ?? [];
  if (words.length !== 1 || earlier !== undefined) throw new InvalidArgumentError('It takes one file.');
  return words[0];
}

/** Returns the arguments as commander expects them. */
function addRun(program: Command, args: readonly string[]): readonly string[] {
  const command = program.command('run').argument('<command...>').passThroughOptions();
  if (args[0] !== 'run') return args;
  addHelp(command, RUN_PAGE);
  const { flags, rest } = splitRunArguments(args.slice(1));
  command.option('--seed <file>', '', onePath);
  const statements = addParameterFlags(command, flags);
  command.action((words: string[]) => lazyRun.run(words, statements, command.opts().seed, complain));
  return ['run', ...joinFlagValues(flags, command), ...rest];
}

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

/** Returns the arguments as commander expects them. */
function addCluster(program: Command, args: readonly string[]): readonly string[] {
  const command = program
    .command('cluster')
    .option('--shards <count>', '', wholeNumber, CLUSTER_DEFAULTS.shards)
    .option('--replicas <count>', '', wholeNumber, CLUSTER_DEFAULTS.replicas);
  if (args[0] !== 'cluster') return args;
  addHelp(command, CLUSTER_PAGE);
  const statements = addParameterFlags(command, args.slice(1));
  command.action(() => serveCluster(command.opts(), statements));
  return ['cluster', ...joinFlagValues(args.slice(1), command)];
}

function createProgram(args: readonly string[]): Command {
  const program = new Command('respite')
    .argument('[file]')
    // Tools look for `v=` in what redis-server prints.
    .version(`Respite ${RESPITE_VERSION}, answering as Redis server v=${DEFAULT_RELEASE.version}`, '-v, --version')
    .enablePositionalOptions()
    .configureOutput({
      outputError: (text, write) =>
        write(
          oneLine(
            text
              .trim()
              .replace(/^error: /, '')
              .replaceAll('\n', ' '),
          ),
        ),
    });
  addHelp(program, SERVER_PAGE, [
    ['--defaults <file>', 'Reads a redis.conf first, so that the file and the flags override it.'],
  ]);
  const defaults: Statement[] = [];
  program.option('--defaults <file>', '', (line) =>
    defaults.push({ name: 'include', words: splitText(line) ?? [], place: '--defaults' }),
  );
  const flags = addParameterFlags(program, args);
  return program.action((file: string | undefined) => launch(defaults, file, flags));
}

/** Turns `help`, `help run` and `help all` into the flags that they stand for. */
function helpArguments(topics: readonly string[]): string[] {
  const unknown = topics.find((topic) => !['run', 'cluster', 'all'].includes(topic));
  if (unknown !== undefined)
    throw new RespiteError(`there is no help on '${unknown}': ask for run, cluster, cli or all`);
  return [...topics.filter((topic) => topic !== 'all').slice(0, 1), topics.includes('all') ? '--help-all' : '--help'];
}

/** Goes through a start without opening anything. V8 compiles a function when it first runs, and the build keeps those. */
export function rehearse(): void {
  const args = ['--port', '1'];
  const program = createProgram(args);
  addRun(program, args);
  program.action(() => void Server.create({ config: configFromStatements([]) }));
  program.parse(joinFlagValues(args, program), { from: 'user' });
}

async function execute(args: readonly string[]): Promise<void> {
  const program = createProgram(args);
  const words = addCluster(program, addRun(program, args));
  const isSubcommand = program.commands.some((command) => command.name() === args[0]);
  await program.parseAsync(isSubcommand ? words : joinFlagValues(args, program), { from: 'user' });
}

export async function main(args: readonly string[]): Promise<void> {
  if (isDaemon()) return serveAsDaemon();
  try {
    await execute(args[0] === 'help' ? helpArguments(args.slice(1)) : args);
  } catch (error) {
    // Anything else is our bug, and its stack is wanted.
    if (!(error instanceof RespiteError || (error instanceof Error && 'syscall' in error))) throw error;
    complain(messageOf(error));
    process.exitCode = 1;
  }
}
