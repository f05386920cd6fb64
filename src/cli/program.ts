import { Command, InvalidArgumentError } from 'commander';
import { messageOf, RespiteError } from '../base/errors.ts';
import { escapeCharacter } from '../base/quoting.ts';
import { REDIS_VERSION, RESPITE_VERSION } from '../base/version.ts';
import { configFromStatements } from '../engine/config/startup.ts';
import { Server } from '../server/server.ts';
import { serveCluster } from './cluster.ts';
import { isDaemon, serveAsDaemon } from './daemon.ts';
import { addParameterFlags, joinFlagValues } from './flags.ts';
import { launch } from './launch.ts';
import { run } from './run.ts';

const EXAMPLES = `
Every parameter of redis.conf is a flag, also those that have no effect here.

Examples:
  respite --port 6380 --maxmemory 100mb --maxmemory-policy allkeys-lru
  respite /etc/redis/redis.conf --loglevel verbose
  respite --line-port 7171 --sized-port 9000
  respite run -- npm test
  respite cluster --shards 3 --replicas 1 --port 7000`;

const oneLine = (message: string): string => `respite: ${message.replace(/\p{Cc}/gu, escapeCharacter)}\n`;

const complain = (message: string): void => void process.stderr.write(oneLine(message));

/** The flags of `run` are parameters, up to `--`. Without a flag, the `--` may be left out. */
function splitRunArguments(args: readonly string[]): { flags: readonly string[]; rest: readonly string[] } {
  const separator = args.includes('--') ? args.indexOf('--') : args.length;
  const end = args[0]?.startsWith('-') ? separator : 0;
  return { flags: args.slice(0, end), rest: args.slice(end) };
}

/** Returns the arguments as commander expects them. */
function addRun(program: Command, args: readonly string[]): readonly string[] {
  const command = program
    .command('run')
    .description('Runs a command with REDIS_URL set to a throwaway server, and exits with its status.')
    .usage('[options] -- <command...>')
    .argument('<command...>', 'The program and its arguments.')
    .passThroughOptions();
  if (args[0] !== 'run') return args;
  const { flags, rest } = splitRunArguments(args.slice(1));
  const statements = addParameterFlags(command, flags);
  command.action((words: string[]) => run(words, statements, complain));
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
    .description('Runs a Redis Cluster in one process, for development and tests. Parameters apply to every node.')
    .option('--shards <count>', 'How many primaries share the slots.', wholeNumber, 3)
    .option('--replicas <count>', 'How many replicas each has.', wholeNumber, 0);
  if (args[0] !== 'cluster') return args;
  const statements = addParameterFlags(command, args.slice(1));
  const port = command.options.find(({ long }) => long === '--port');
  if (port) port.description = 'The first of the consecutive ports. 0 picks free ones. (default: 7000)';
  command.action(() => serveCluster(command.opts(), statements));
  return ['cluster', ...joinFlagValues(args.slice(1), command)];
}

function createProgram(args: readonly string[]): Command {
  const program = new Command('respite')
    .description('A Redis-compatible server. It takes the file and the flags of redis-server.')
    .argument('[file]', 'A redis.conf, or - for standard input. Flags override it.')
    // Tools look for `v=` in what redis-server prints.
    .version(
      `Respite ${RESPITE_VERSION}, answering as Redis server v=${REDIS_VERSION}`,
      '-v, --version',
      'Prints the version.',
    )
    .helpOption('-h, --help', 'Prints this help.')
    .addHelpText('after', EXAMPLES)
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
  const flags = addParameterFlags(program, args);
  return program.action((file: string | undefined) => launch(file, flags));
}

/** Goes through a start without opening anything. V8 compiles a function when it first runs, and the build keeps those. */
export function rehearse(): void {
  const args = ['--port', '1'];
  const program = createProgram(args);
  addRun(program, args);
  program.action(() => void new Server({ config: configFromStatements([]) }));
  program.parse(joinFlagValues(args, program), { from: 'user' });
}

export async function main(args: readonly string[]): Promise<void> {
  if (isDaemon()) return serveAsDaemon();
  const program = createProgram(args);
  const words = addCluster(program, addRun(program, args));
  const isSubcommand = program.commands.some((command) => command.name() === args[0]);
  try {
    await program.parseAsync(isSubcommand ? words : joinFlagValues(args, program), { from: 'user' });
  } catch (error) {
    // Anything else is our bug, and its stack is wanted.
    if (!(error instanceof RespiteError || (error instanceof Error && 'syscall' in error))) throw error;
    complain(messageOf(error));
    process.exitCode = 1;
  }
}
