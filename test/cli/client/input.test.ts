import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { PROGRAM } from '../../support/program.ts';
import { startTestServer } from '../../support/test-server.ts';
import { at, cli } from './support.ts';

const FILE = 'set a "é 1"\nget a\n';
const utf16 = Buffer.from(`\ufeff${FILE.replaceAll('\n', '\r\n')}`, 'utf16le');

test.for([
  ['a byte-order mark on each line', Buffer.from(FILE.replace(/^(?=.)/gm, '\ufeff'))],
  ['lines that end in CR', Buffer.from(FILE.replaceAll('\n', '\r'))],
  ['UTF-16', utf16],
  ['big-endian UTF-16', Buffer.from(utf16).swap16()],
])('reads a file with %s', async ([, input]) => {
  expect(await cli(at(await startTestServer()), { input })).toEqual({
    status: 0,
    stdout: 'OK\n\xc3\xa9 1\n',
    stderr: '',
  });
});

test('a line holds any byte, and a quoted value of many megabytes', async () => {
  const input = `echo a\0b\nset big "${'x'.repeat(2 ** 24)}\\n"\nstrlen big`;
  expect((await cli(at(await startTestServer()), { input })).stdout).toBe(`a\0b\nOK\n${2 ** 24 + 1}\n`);
});

test('a long binary value goes in through -x, and comes out whole in each style', async () => {
  const server = await startTestServer();
  const value = '\0\xff"a\n'.repeat(30_000);
  await cli([...at(server), '-x', 'set', 'k'], { input: value });
  const get = async (style) => (await cli([...at(server), style, 'get', 'k'])).stdout;
  expect(await get('--raw')).toBe(`${value}\n`);
  expect(JSON.parse(await get('--json'))).toBe(value);
  expect(await get('--no-raw')).toBe(`"${String.raw`\x00\xff\"a\n`.repeat(30_000)}"\n`);
});

test('--scan follows the cursor to its end', async () => {
  const server = await startTestServer();
  const keys = Array.from({ length: 300 }, (_, index) => `key:${index}`);
  await server.call('MSET', ...keys.flatMap((key) => [key, 1]));
  expect((await cli([...at(server), '--scan'])).stdout.trimEnd().split('\n').sort()).toEqual(keys.sort());
});

test('--pipe gives up on input that ends inside a command', async () => {
  const result = await cli([...at(await startTestServer()), '--pipe', '--pipe-timeout', '0.02'], {
    input: '*1\r\n$999\r\n',
  });
  expect(result).toMatchObject({ status: 1, stderr: 'Error: No replies for 0.02 seconds\n' });
});

/** Runs a script in which `npx respite` is the built program, and REDIS_URL leads to the server. */
async function shell(script, { port }) {
  const env = { ...process.env, REDIS_URL: `redis://127.0.0.1:${port}`, NODE: process.execPath, PROGRAM };
  const prelude = 'set -eo pipefail; npx() { shift; "$NODE" "$PROGRAM" "$@"; }';
  return (await promisify(execFile)('bash', ['-c', `${prelude}\n${script}`], { env })).stdout;
}

test('an endless command ends when nobody reads its output', async () => {
  expect(await shell('npx respite cli -r -1 ping | head -n 1', await startTestServer())).toBe('PONG\n');
});

test.runIf(process.platform === 'linux')('an argument may be any bytes, and lost output is an error', async () => {
  const server = await startTestServer();
  const script = String.raw`npx respite cli set k $'\xff\xfe' 2>&1 >/dev/full || echo $?`;
  expect(await shell(script, server)).toBe('Could not write the output: No space left on device\n1\n');
  expect(await server.call('GET', 'k')).toBe('\xff\xfe');
});

test('the server and the client are built apart', () => {
  const holds = (text) => ['program', 'client'].map((name) => readFileSync(`dist/${name}.cjs`, 'utf8').includes(text));
  expect(holds('REDISCLI_AUTH')).toEqual([false, true]);
  expect(holds('Ready to accept connections')).toEqual([true, false]);
});
