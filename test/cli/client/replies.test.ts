import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ReplyReader } from '../../../src/cli/client/reply-reader.ts';
import { at, cli, startMock } from './support.ts';

function read(chunks) {
  const replies = [];
  const reader = new ReplyReader((reply) => replies.push(reply));
  for (const chunk of chunks) reader.feed(Buffer.from(chunk, 'latin1'));
  return replies;
}

const plain = ({ type, text, items }) => [type, items.length > 0 ? items.map(plain) : text];

test('replies are the same wherever the bytes are cut', () => {
  const bytes =
    '%1\r\n$4\r\n\r\n\xff\0\r\n|1\r\n+a\r\n:1\r\n~2\r\n_\r\n*0\r\n=5\r\ntxt:a\r\n$0\r\n\r\n*-1\r\n!3\r\nERR\r\n';
  const set = [
    'set',
    [
      ['null', ''],
      ['array', ''],
    ],
  ];
  const expected = [
    ['map', [['bulk', '\r\n\xff\0'], set]],
    ['verbatim', 'a'],
    ['bulk', ''],
    ['null', ''],
    ['error', 'ERR'],
  ];
  fc.assert(
    fc.property(fc.array(fc.nat(bytes.length), { maxLength: 40 }), (places) => {
      const cuts = [0, ...places.sort((a, b) => a - b)];
      expect(read(cuts.map((cut, index) => bytes.slice(cut, cuts[index + 1]))).map(plain)).toEqual(expected);
    }),
  );
});

test.for([
  ['HTTP/1.1 400', 'Protocol error, got "H" as reply type byte'],
  ['\x1b[2J', 'got "\\x1b" as reply type byte'],
  ['*x\r\n', 'got "x" as a length'],
  ['$-2\r\n', 'got "-2" as a length'],
  ['$1\r\nabc\r\n', 'a string exceeds its length'],
  ['$9999999999\r\n', 'A string of 9999999999 bytes is too long'],
])('%j ends the client with a reason', async ([bytes, reason]) => {
  const result = await cli([...at(await startMock(() => bytes)), 'ping']);
  expect(result).toEqual({ status: 1, stdout: '', stderr: expect.stringContaining(reason) });
});

test('nesting and lines are bounded', async () => {
  const deepest = await startMock(() => `${'%1\r\n:1\r\n'.repeat(512)}:7\r\n`);
  for (const style of ['--raw', '--no-raw', '--csv', '--json']) {
    expect((await cli([...at(deepest), style, '-2', 'ping'])).stdout).toMatch(/7\}*\n$/);
  }
  expect(() => read(['*1\r\n'.repeat(513)])).toThrow('nested more than 512 deep');
  expect(() => read([`+${'a'.repeat(2 ** 24)}`])).toThrow('over 16 MiB');
});

test.for([
  ['--no-raw', '(12345678901234567890123\r\n', '(big number) 12345678901234567890123\n'],
  ['--json', '(12345678901234567890123\r\n', '12345678901234567890123\n'],
  ['--no-raw', '|1\r\n+ttl\r\n:3\r\n+real\r\n', 'real\n'],
  ['--no-raw', '!5\r\nERR x\r\n', '(error) ERR x\n'],
  ['--quoted-json', '$3\r\n"é\r\n', `${JSON.stringify(String.raw`\"\xc3\xa9`)}\n`],
])('%s prints %j, which redis-cli cannot', async ([style, bytes, stdout]) => {
  expect(await cli([...at(await startMock(() => bytes)), style, '-2', 'ping'])).toEqual({
    status: 0,
    stdout,
    stderr: '',
  });
});
