// Compares `respite cli` with redis-cli, against both Redis and Respite. See docs/cli.md.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { Command } from 'commander';
import { freePorts, withServer } from '../servers/programs.ts';
import { CASES } from './cases.ts';
import { type Client, FOLDER, nameOf, type Ports, play, RECORDING, TLS_PARAMETERS } from './play.ts';

const PATIENCE_MS = 30_000;

const command = new Command('npm run compat:cli --')
  .argument('[text]', 'runs only the cases whose name contains it', '')
  .option('--redis <path>', 'redis-server', 'redis-server')
  .option('--cli <path>', 'redis-cli', 'redis-cli')
  .option('--record', "stores redis-cli's results against Redis, which the tests expect, and compares nothing")
  .parse();
const options = command.opts<{ redis: string; cli: string; record?: boolean }>();

const clientOf =
  (program: string, ...first: string[]): Client =>
  async (args, { input = '', env }, onOutput) => {
    const words = args.map((word) => Buffer.from(word, 'latin1').toString());
    const child = spawn(program, [...first, ...words], {
      env: { PATH: process.env.PATH, ...env },
      timeout: PATIENCE_MS,
    });
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'] as const) {
      child[name].setEncoding('latin1').on('data', (text) => {
        output[name] += text;
        onOutput();
      });
    }
    child.stdin.on('error', () => {}).end(input, 'latin1');
    const [status] = await once(child, 'close');
    return { status, ...output };
  };

const theirs = clientOf(options.cli);
const ours = clientOf(process.execPath, `${FOLDER}../../dist/cli.js`, 'cli');

async function record(ports: Ports): Promise<void> {
  const versions = [options.cli, options.redis].map((program) =>
    /\d+\.\d+\.\d+/.exec(`${execFileSync(program, ['--version'])}`),
  );
  const lines = [`# redis-cli ${versions[0]} against Redis ${versions[1]}: status, standard output, standard error.`];
  for (const each of CASES) lines.push(nameOf(each), `  ${await play(each, theirs, ports)}`);
  writeFileSync(RECORDING, `${lines.join('\n')}\n`);
  console.log(`Recorded ${CASES.length} cases.`);
}

async function compare(server: string, ports: Ports): Promise<void> {
  const counts = { same: 0, 'different on purpose': 0, wrong: 0 };
  for (const each of CASES.filter((testCase) => nameOf(testCase).includes(command.processedArgs[0]))) {
    const [expected, actual] = [await play(each, theirs, ports), await play(each, ours, ports)];
    const isWrong = (expected === actual) === (each.differs !== undefined);
    counts[isWrong ? 'wrong' : each.differs ? 'different on purpose' : 'same']++;
    if (isWrong) console.log(`${nameOf(each)}\n  redis-cli:   ${expected}\n  respite cli: ${actual}`);
  }
  console.log(`Against ${server}:`, counts);
  if (counts.wrong > 0) process.exitCode = 1;
}

async function against(program: string | undefined, work: (ports: Ports) => Promise<void>): Promise<void> {
  const [tlsPort] = await freePorts(1);
  const parameters = { 'enable-debug-command': 'yes', 'tls-port': String(tlsPort), ...TLS_PARAMETERS };
  const flags = Object.entries(parameters).flatMap(([name, value]) => [`--${name}`, value]);
  await withServer({ program, flags }, ({ port }) => work({ port, tlsPort }));
}

if (options.record) await against(options.redis, record);
else {
  await Promise.all([
    against(options.redis, (ports) => compare('Redis', ports)),
    against(undefined, (ports) => compare('Respite', ports)),
  ]);
}
