import { expect, test } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

const start = () => startTestServer({ 'enable-control-command': 'local' });

test('RESPITE does not exist until it is enabled', async () => {
  const { call } = await startTestServer();
  expect((await call('RESPITE', 'FREEZE')).error).toMatch(/^ERR unknown command/);
  expect(await call('COMMAND', 'INFO', 'RESPITE')).toEqual([null]);
  expect((await call('CONFIG', 'SET', 'enable-control-command', 'yes')).error).toMatch(/immutable/);
});

test('the next command of a pipeline sees the new time', async () => {
  const { call, connect, untilWaiting, clock } = await start();
  await call('RESPITE', 'SETTIME', 1_000_000);
  const popped = (await connect()).call('BLPOP', 'q', 5);
  await untilWaiting(1);
  const replies = [call('SET', 'k', 'v', 'EX', 9), call('RESPITE', 'ADVANCE', 10_000), call('DBSIZE'), call('TIME')];
  expect(await Promise.all(replies)).toEqual(['OK', 'OK', 0, ['1010', '0']]);
  expect(await popped).toBeNull();
  await call('RESPITE', 'UNFREEZE');
  expect(clock.frozen).toBe(false);
  await call('RESPITE', 'FREEZE');
  expect(clock.frozen).toBe(true);
});

test('faults strike other commands, never RESPITE', async () => {
  const { call, connect } = await start();
  await call('RESPITE', 'FAULT', 'DROP', 'AFTER', 'COMMAND', 'incr', 'KEY', 'n*', 'TIMES', 1);
  expect(await (await connect()).call('INCR', 'n')).toEqual({ closed: true });
  expect(await call('INCR', 'n')).toBe(2);
  await call('RESPITE', 'FAULT', 'ERROR', 'LOADING wait');
  expect(await call('PING')).toEqual({ error: 'LOADING wait' });
  expect(await call('RESPITE', 'CLEARFAULTS')).toBe('OK');
  expect(await call('PING')).toBe('PONG');
});

test('STATUS tells the time, and each fault in the words that would add it again', async () => {
  const { call } = await start();
  await call('RESPITE', 'SETTIME', 5000);
  expect(await call('RESPITE', 'STATUS')).toEqual(['time', 5000, 'frozen', 1, 'faults', []]);
  const delay = 'FAULT DELAY 7 COMMANDS 2 set del KEY a* NTH 2 TIMES 3 PROBABILITY 0.5 SEED 9'.split(' ');
  await call('RESPITE', 'FAULT', 'ERROR', 'ERR no', 'COMMAND', 'ping', 'TIMES', 3);
  await call('PING');
  for (const words of [delay, ['FAULT', 'DROP', 'AFTER'], ['PAUSE']]) await call('RESPITE', ...words);
  expect((await call('RESPITE', 'STATUS'))[5]).toEqual([
    ['PAUSE'],
    ['FAULT', 'ERROR', 'ERR no', 'COMMANDS', '1', 'ping', 'TIMES', '2'],
    delay,
    ['FAULT', 'DROP', 'AFTER'],
  ]);
});

test.each([
  ['ADVANCE -1', /out of range/],
  ['SETTIME soon', /not an integer/],
  ['FAULT BREAK', /syntax/],
  ['FAULT DELAY 0', /out of range/],
  ['FAULT DROP COMMAND GTE', /no command 'GTE'/],
  ['FAULT DROP TIMES', /syntax/],
])('RESPITE %s is refused', async (words, message) => {
  const { call } = await start();
  expect((await call('RESPITE', ...words.split(' '))).error).toMatch(message);
  expect(await call('PING')).toBe('PONG');
});
