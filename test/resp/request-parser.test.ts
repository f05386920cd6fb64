import fc from 'fast-check';
import { expect, test } from 'vitest';
import { quote } from '../../src/base/quoting.ts';
import { Slice } from '../../src/bytes/slice.ts';
import { InputBuffer } from '../../src/resp/input-buffer.ts';
import { ProtocolError, RequestParser } from '../../src/resp/request-parser.ts';
import { encodeRequest } from '../support/test-client.ts';

/** Feeds the text in pieces of the given sizes through a buffer that is overwritten after each, as a socket's is. */
function decode(text, sizes = [Infinity], settings = {}) {
  const parser = Object.assign(new RequestParser(), settings);
  const input = new InputBuffer();
  const requests = [];
  try {
    for (let at = 0, piece = 0; at < text.length; piece++) {
      const chunk = Slice.from(text.slice(at, at + sizes[piece % sizes.length]));
      at += chunk.length;
      input.receive(chunk);
      while (parser.parse(input.unread)) if (parser.args.count > 0) requests.push(parser.args.toArray().map(String));
      input.retain();
      chunk.bytes.fill('?');
    }
  } catch (error) {
    if (!(error instanceof ProtocolError)) throw error;
    requests.push(error.message);
  }
  return requests;
}

const bytes = fc.uint8Array({ maxLength: 30 }).map((array) => Buffer.from(array).toString('latin1'));
const pieces = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });

test('requests in either form come back whole, however they are split', () => {
  const request = fc.record({ words: fc.array(bytes, { minLength: 1, maxLength: 14 }), inline: fc.boolean() });
  const encode = ({ words, inline }) =>
    inline ? `${words.map(quote).join(' ')}\r\n` : encodeRequest(words).toString('latin1');
  fc.assert(
    fc.property(fc.array(request), pieces, (requests, sizes) => {
      expect(decode(requests.map(encode).join(''), sizes)).toEqual(requests.map(({ words }) => words));
    }),
  );
});

test('any bytes decode the same, whole or split', () => {
  const fragment = fc.constantFrom(
    '*',
    '$',
    '\r\n',
    '\r',
    '\n',
    '-',
    '0',
    '1',
    '2',
    '"',
    "'",
    ' ',
    'a',
    '*1\r\n',
    '$1\r\n',
  );
  fc.assert(
    fc.property(fc.array(fragment, { maxLength: 30 }), pieces, (fragments, sizes) => {
      expect(decode(fragments.join(''), sizes)).toEqual(decode(fragments.join('')));
    }),
    { numRuns: 2000 },
  );
});

test.each([
  ['set  k\t"a\\x41\\n" \'it\\\'s\' ""\n', [['set', 'k', 'aA\n', "it's", '']]],
  ['a"b c"\r\n', [['ab c']]],
  ['\r\n*0\r\n*-5\r\nping\r\n', [['ping']]],
  ['"a"b\n', ['unbalanced quotes in request']],
  ["'a\n", ['unbalanced quotes in request']],
  ['*x\r\n', ['invalid multibulk length']],
  ['*01\r\n', ['invalid multibulk length']],
  ['*2147483648\r\n', ['invalid multibulk length']],
  ['*1\r\n+a\r\n', ["expected '$', got '+'"]],
  ['*1\r\n$-1\r\n', ['invalid bulk length']],
  ['*1\r\n$536870913\r\n', ['invalid bulk length']],
  ['*2147483647\r\n$536870912\r\n', []],
])('%j gives %j', (text, expected) => {
  expect(decode(text)).toEqual(expected);
});

test.each([
  ['', 'too big inline request'],
  ['*', 'too big mbulk count string'],
  ['*1\r\n$', 'too big bulk count string'],
])('an endless line after %j is refused', (prefix, message) => {
  expect(decode(prefix + '1'.repeat(70_000), [1000])).toEqual([message]);
});

test('a client that has not logged in may send only small requests', () => {
  expect(decode('*11\r\n', undefined, { loggedIn: false })).toEqual(['unauthenticated multibulk length']);
  expect(decode('*1\r\n$16385\r\n', undefined, { loggedIn: false })).toEqual(['unauthenticated bulk length']);
});

test('memory follows the bytes that arrived, and they are copied a bounded number of times', () => {
  const parser = new RequestParser();
  const input = new InputBuffer();
  const buffers = new Set();
  const piece = Slice.from(Buffer.alloc(1000));
  input.receive(Slice.from('*1\r\n$500000000\r\n'));
  for (let received = 0; received < 10_000_000; received += piece.length) {
    if (parser.parse(input.unread)) throw new Error('the request is not complete');
    input.retain();
    buffers.add(input.unread.bytes);
    input.receive(piece);
  }
  expect([...buffers].reduce((sum, buffer) => sum + buffer.length, 0)).toBeLessThan(50_000_000);
});
