import { expect, test } from 'vitest';
import { ReplyError } from '../../src/base/errors.ts';
import { PermissionError } from '../../src/engine/acl/access-control.ts';
import { FunctionRegistry } from '../../src/scripting/function-registry.ts';
import { startTestServer } from '../support/test-server.ts';

const library = (name, functionName) =>
  `#!lua name=${name}\nredis.register_function('${functionName}', function() return '${name}' end)`;

function refuse(engine, gate, refuses, error) {
  engine.gates.set(gate, (call) => {
    if (refuses(call)) throw error;
  });
}

test('the log gets effects, for the targets that the script chose', async () => {
  const { call, engine } = await startTestServer();
  const logged = [];
  engine.log.subscribe((unit) =>
    logged.push(unit.map(({ db, args, targets }) => [db, args.toArray().join(' '), targets])),
  );
  await call('EVAL', `return redis.call('get', 'a')`, 0);
  const script = `redis.call('incr', 'a') redis.set_repl(redis.REPL_NONE) redis.call('incr', 'b')
    redis.set_repl(redis.REPL_AOF) redis.call('select', 2) redis.call('incr', 'c') error('late')`;
  await call('EVAL', script, 0);
  await call('FUNCTION', 'LOAD', library('l', 'f'));
  expect(logged).toEqual([
    [
      [0, 'incr a', 3],
      [2, 'incr c', 1],
    ],
    [[0, `FUNCTION LOAD ${library('l', 'f')}`, 3]],
  ]);
});

test("a script's commands pass the permissions gate in their caller's name", async () => {
  const { call } = await startTestServer();
  await call('ACL', 'SETUSER', 'limited', 'on', '>secret', '~*', '+@all', '-set');
  await call('AUTH', 'limited', 'secret');
  expect((await call('EVAL', `redis.call('set', 'k', 1)`, 0)).error).toMatch(
    /^ERR ACL failure in script: User limited/,
  );
  const check = `return {redis.acl_check_cmd('set', 'k', 1), redis.acl_check_cmd('get', 'k')}`;
  expect(await call('EVAL', check, 0)).toEqual([null, 1]);
});

test('where writes are refused, a script with flags is judged at its start and any other at its first write', async () => {
  const { call, engine } = await startTestServer();
  refuse(engine, 'read-only', ({ command }) => command.has('write'), new ReplyError('READONLY not here'));
  expect(await call('EVAL', 'return 1', 0)).toBe(1);
  expect((await call('EVAL', `redis.call('del', 'k')`, 0)).error).toMatch(/^READONLY not here script/);
  expect(await call('EVAL', '#!lua\nreturn 1', 0)).toEqual({ error: 'READONLY not here' });
  expect(await call('EVAL', '#!lua flags=no-writes\nreturn 1', 0)).toBe(1);
});

test('EXEC asks the permissions gate again', async () => {
  const { call, engine } = await startTestServer();
  for (const words of [['MULTI'], ['SET', 'k', 1], ['EXISTS', 'k']]) await call(...words);
  refuse(engine, 'permissions', ({ command }) => command.name === 'set', new PermissionError('key', 'in any words'));
  expect(await call('EXEC')).toEqual([{ error: expect.stringMatching(/^NOPERM ACLs rules changed.*keys$/) }, 0]);
});

test('evicting a watched key cancels EXEC', async () => {
  const { call } = await startTestServer({ 'max-keys': 1, 'maxmemory-policy': 'allkeys-lru' });
  for (const words of [['SET', 'a', 1], ['WATCH', 'a'], ['SET', 'b', 1], ['MULTI'], ['PING']]) await call(...words);
  expect(await call('EXEC')).toBeNull();
});

test('several libraries load together or not at all', async () => {
  const { call, engine } = await startTestServer();
  const registry = engine.service(FunctionRegistry);
  registry.load([library('old', 'f')], 'append');
  expect(() => registry.load([library('a', 'g'), library('b', 'g')], 'flush')).toThrow('Function g already exists');
  expect(registry.sources()).toEqual([library('old', 'f')]);
  expect(await call('FCALL', 'f', 0)).toBe('old');
  expect(registry.load([library('a', 'f'), library('b', 'g')], 'flush')).toEqual(['a', 'b']);
  expect(await call('FCALL', 'f', 0)).toBe('a');
});

test("a command's error counts once, whether the script raises it or returns it", async () => {
  const { call } = await startTestServer();
  await call('EVAL', `return redis.call('select', 99)`, 0);
  await call('EVAL', `return redis.pcall('select', 99)`, 0);
  await call('EVAL', `return redis.error_reply('MINE own')`, 0);
  const info = await call('INFO', 'errorstats', 'commandstats');
  for (const figure of [/errorstat_ERR:count=2/, /errorstat_MINE:count=1/, /cmdstat_eval:.*failed_calls=3/])
    expect(info).toMatch(figure);
});

test("a replacement that takes another library's function name changes nothing", async () => {
  const { call } = await startTestServer();
  await call('FUNCTION', 'LOAD', library('a', 'f'));
  await call('FUNCTION', 'LOAD', library('b', 'g'));
  expect(await call('FUNCTION', 'LOAD', 'REPLACE', library('b', 'F'))).toEqual({
    error: 'ERR Function F already exists',
  });
  expect([await call('FCALL', 'f', 0), await call('FCALL', 'g', 0)]).toEqual(['a', 'b']);
});
