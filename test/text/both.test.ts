import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { startTextServer } from './support.ts';

describe.for([
  { protocol: 'line', write: 'PUT k v\n', stored: 'OK stored\n', error: 'ERROR' },
  { protocol: 'sized', write: 'SET k 0 1\nv\n', stored: 'OK\n', error: 'ERR' },
])('the $protocol protocol', ({ protocol, write, stored, error }) => {
  test('drops HTTP without running anything', async () => {
    const { talk, call } = await startTextServer(protocol);
    for (const method of ['GET', 'POST', 'PUT', 'DELETE', 'OPTIONS']) {
      for (const path of ['/x', `/${'x'.repeat(300)}`, `/${'x'.repeat(100_000)}`]) {
        expect(await talk(`${method} ${path} HTTP/1.1\r\n\r\n${write}`)).toBe('');
      }
    }
    expect(await talk(`Host: localhost\r\n${write}`)).toBe('');
    expect(await call('DBSIZE')).toBe(0);
  });

  test('refuses every request where the default user needs a password', async () => {
    const { talk, engine } = await startTextServer(protocol);
    engine.requiresLogin = true;
    const refusal = `${error} NOAUTH the default user needs a password, and this protocol has no login\n`;
    expect(await talk(`${write}GET k\n`)).toBe(refusal + refusal);
    expect(engine.keyspace.keys).toBe(0);
  });

  test('answers a postponed request in its own words', async () => {
    const { talk, engine, untilWaiting } = await startTextServer(protocol);
    let retry;
    engine.gates.set('pause', (call) => {
      retry = engine.executor.postpone(call, () => {});
      return 'held';
    });
    const replies = talk(write + write);
    await untilWaiting(1);
    engine.gates.set('pause', undefined);
    retry();
    expect(await replies).toBe(stored + stored);
  });

  test('answers any input the same wherever it is split', async () => {
    const { talk, call, logLines } = await startTextServer(protocol);
    const token = fc.constantFrom(write, 'GET k\n', 'PUT ', 'SET ', 'DEL ', 'k ', '0 ', '1', '\n', '\r', '\xff');
    const input = fc.array(token, { minLength: 2, maxLength: 30, size: 'max' }).map((tokens) => tokens.join(''));
    const afresh = (...pieces) => call('FLUSHALL').then(() => talk(...pieces));
    await fc.assert(
      fc.asyncProperty(input, fc.nat(), async (text, seed) => {
        const at = 1 + (seed % (text.length - 1));
        expect(await afresh(text.slice(0, at), text.slice(at))).toBe(await afresh(text));
      }),
      { numRuns: 60 },
    );
    expect(logLines.filter((line) => line.includes(' # '))).toEqual([]);
  });
});
