import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { quote, splitWords } from '../../src/base/quoting.ts';
import { Connection } from '../wire/connection.ts';
import { type Case, SEED } from './cases.ts';

export const FOLDER = fileURLToPath(new URL('.', import.meta.url));
export const RECORDING = `${FOLDER}recorded.txt`;
const CERTIFICATES = `${FOLDER}../../test/support/certificates/`;
const HOST = '127.0.0.1';

/** A server's parameters, all but `tls-port`. */
export const TLS_PARAMETERS = {
  'tls-cert-file': `${CERTIFICATES}server.crt`,
  'tls-key-file': `${CERTIFICATES}server.key`,
  'tls-ca-cert-file': `${CERTIFICATES}authority.crt`,
};

export interface Ports {
  readonly port: number;
  readonly tlsPort?: number;
}

export interface Outcome {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs a client to its end, and calls `onOutput` whenever it prints. Its output is latin1. */
export type Client = (args: string[], testCase: Case, onOutput: () => void) => Promise<Outcome>;

export function nameOf({ args, input, env = {} }: Case): string {
  const words = args.map((word) => (/^[!#-~]+$/.test(word) ? word : quote(word)));
  const variables = Object.entries(env).map((pair) => pair.join('='));
  return [...variables, 'cli', ...words, ...(input === undefined ? [] : ['<', quote(input)])].join(' ');
}

/** Without the time that a slow command took, and MONITOR's times and addresses. */
const steady = (output: string): string =>
  output.replace(/^\(\d+\.\d\ds\)\n/gm, '').replace(/\d+\.\d{6} \[0 [\d.:]+\]/g, 'TIME [0 ADDRESS]');

const wordsOf = (lines: readonly string[]): string[][] => lines.map((line) => splitWords(line) as string[]);

const resolved = (word: string, { port, tlsPort }: Ports): string =>
  word
    .replace(/(TLS_)?PORT/, (_, secure) => String(secure ? tlsPort : port))
    .replace(/^words\.lua$/, (name) => FOLDER + name)
    .replace(/^\w+\.(crt|key)$/, (name) => CERTIFICATES + name);

/** Returns the status, standard output and standard error on one line. */
export async function play(testCase: Case, client: Client, ports: Ports): Promise<string> {
  const other = await Connection.open({ host: HOST, port: ports.port });
  try {
    await other.pipeline(wordsOf(SEED));
    const args = ['-h', HOST, '-p', 'PORT', ...testCase.args].map((word) => resolved(word, ports));
    let meanwhile: Promise<unknown> | undefined;
    const { status, stdout, stderr } = await client(args, testCase, () => {
      if (testCase.meanwhile) meanwhile ??= oneByOne(other, wordsOf(testCase.meanwhile));
    });
    await meanwhile;
    return `${status} ${quote(steady(stdout))} ${testCase.ownReason && stderr ? 'REASON' : quote(stderr)}`;
  } finally {
    other.close();
  }
}

/** A server drops what it has not yet sent to a connection that it closes. Two round trips give it the time. */
async function oneByOne(connection: Connection, commands: string[][]): Promise<void> {
  for (const words of commands) {
    await connection.call(...words);
    for (let trip = 0; trip < 2; trip++) await connection.call('UNKNOWN-TO-MONITOR');
  }
}

/** What redis-cli did against Redis, by the name of the case. */
export function readRecording(): Map<string, string> {
  const entries = readFileSync(RECORDING, 'latin1').matchAll(/^([^#\s].*)\r?\n {2}(.*)$/gm);
  return new Map(Array.from(entries, ([, name, outcome]) => [name, outcome]));
}
