import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, test } from 'vitest';
import { internalLink } from '../../src/engine/client.ts';
import { Args } from '../../src/resp/args.ts';
import { ValueReply } from '../../src/resp/value-reply.ts';
import { startTestServer } from '../support/test-server.ts';

const UNKNOWN = { error: expect.stringContaining('ERR unknown command') };
const startWith = (rename) => startTestServer({ 'rename-command': rename }, { freePorts: ['port', 'line-port'] });

test('clients and their scripts know only the new name', async () => {
  const { call } = await startWith('set put');
  expect([await call('SET', 'k', 'v'), await call('PUT', 'k', 'v')]).toEqual([UNKNOWN, 'OK']);
  expect((await call('EVAL', "return redis.pcall('set', 'k', 1)", 0)).error).toContain('Unknown Redis command');
  expect(await call('EVAL', "return redis.call('put', 'k', 1)", 0)).toBe('OK');
});

test('the empty name removes a command with its subcommands', async () => {
  const { call } = await startWith('CONFIG ""');
  expect([await call('CONFIG', 'GET', 'dir'), await call('', 'GET', 'dir')]).toEqual([UNKNOWN, UNKNOWN]);
  expect(await call('COMMAND', 'LIST', 'FILTERBY', 'PATTERN', 'config*')).toEqual([]);
});

test('a name that is taken stops the start', async () => {
  await expect(startWith('set get')).rejects.toThrow('--rename-command: another command has the new name');
});

test('ACL rules name the original', async () => {
  const { call } = await startWith('set put');
  expect((await call('ACL', 'SETUSER', 'default', '-put')).error).toContain('Unknown command');
  await call('ACL', 'SETUSER', 'default', '-set');
  expect((await call('PUT', 'k', 'v')).error).toContain("no permissions to run the 'set' command");
});

test('the write log holds the original name', async () => {
  const { call, engine } = await startWith('set put');
  const logged = [];
  engine.log.subscribe(([{ args }]) => logged.push(args.toArray().join(' ')));
  await call('put', 'k', 'v');
  await call('put', 'k', 'w', 'GET');
  expect(logged).toEqual(['SET k v', 'SET k w']);
});

test('a replay understands both names', async () => {
  const { call, engine } = await startWith('incr bump');
  const client = engine.createClient(internalLink(), new ValueReply());
  client.replays = true;
  for (const name of ['INCR', 'bump']) engine.executor.execute(client, Args.from([name, 'n']));
  expect(await call('GET', 'n')).toBe('2');
});

test('the text protocols work on', async () => {
  const { call, engine } = await startWith('get ""');
  await call('SET', 'k', 'value');
  const [answer] = await once(connect(engine.config.values['line-port'], '127.0.0.1').end('GET k\n'), 'data');
  expect(String(answer)).toContain('value');
});
