import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { rewriteFile } from '../../../src/engine/config/file/rewrite.ts';
import { parseStatements } from '../../../src/engine/config/file/statements.ts';
import { configFromStatements } from '../../../src/engine/config/startup.ts';
import { startCluster, startServer } from '../../../src/index.ts';
import { temporaryFolder } from '../../support/program.ts';

const load = (text) => configFromStatements(parseStatements(text, 'redis.conf'));

/** The lines by which the stock files of the releases differ from each other. */
const STOCK_LINES = {
  'redis-7.2': 'dynamic-hz yes\nlocale-collate ""\nio-threads-do-reads no\nserver_cpulist 0-7:2',
  'redis-8.8': 'dynamic-hz yes\nset-proc-title yes\nloadmodule /usr/local/lib/redis/modules//rejson.so',
  'valkey-8.1':
    'dynamic-hz yes\nlazyfree-lazy-user-del yes\ndual-channel-replication-enabled no\nrdb-version-check strict',
  'valkey-9.1': 'commandlog-execution-slower-than 10000\ncommandlog-reply-larger-than 1048576\nevents-per-io-thread 2',
};

test.for(Object.entries(STOCK_LINES))('the lines of %s load with and without emulate', ([release, lines]) => {
  expect(load(`${lines}\nhz 20`).values).toMatchObject({ emulate: 'none', hz: 20 });
  expect(load(`${lines}\nhz 20\nemulate ${release}`).values).toMatchObject({ emulate: release, hz: 20 });
});

test.for([
  ['primaryauth secret\nemulate redis-8.8', 'redis.conf:1: primaryauth: redis-8.8 has no such parameter'],
  ['emulate redis-7.2\nserver-cpulist 1', 'redis.conf:2: server-cpulist: redis-7.2 has no such parameter'],
  ['emulate redis-8.0\nmaxmemory-policy allkeys-lrm', /^redis.conf:2: maxmemory-policy: argument\(s\) must be one of/],
  [
    'primaryauth x\nemulate valkey-9',
    /^redis.conf:2: emulate: .* redis-7.2, redis-7.4, redis-8.0, redis-8.8, valkey-8.1, valkey-9.1$/,
  ],
])('%j stops the start', ([text, message]) => {
  expect(() => load(text)).toThrow(message);
});

test('a release gives its defaults, and a line before emulate still overrides them', () => {
  const { values } = load('lazyfree-lazy-expire no\nemulate VALKEY-8.1');
  expect(values).toMatchObject({ 'lazyfree-lazy-expire': false, 'lazyfree-lazy-eviction': true });
});

test.for([
  ['emulate redis-7.2\nserver_cpulist 1\n', /^server_cpulist 1$/m],
  ['availability-zone north\ndynamic-hz no\n', /^availability-zone north$/m],
  ['loadmodule "/a b/rejson.so" x\n', /^loadmodule "\/a b\/rejson.so" x$/m],
])('a rewrite of %j loads again', ([text, line]) => {
  const path = join(temporaryFolder(), 'redis.conf');
  writeFileSync(path, text);
  const config = load(text);
  rewriteFile(config, path);
  expect(readFileSync(path, 'utf8')).toMatch(line);
  expect(load(readFileSync(path, 'utf8')).values).toEqual(config.values);
});

test('a module of Redis 8 is skipped with a notice', async () => {
  const lines = [];
  const server = await startServer({ loadmodule: ['./modules/redisbloom.so'], log: (line) => lines.push(line) });
  await server.stop();
  expect(lines.join('\n')).toContain('Skipping the module redisbloom.so');
});

test('startServer and startCluster take emulate, and refuse what the release lacks', async () => {
  await expect(startServer({ emulate: 'redis-7.4', importMode: true })).rejects.toThrow(
    'importMode: redis-7.4 has no such parameter',
  );
  await expect(startCluster({ emulate: 'redis-9' })).rejects.toThrow(/^emulate: .*valkey-9.1$/);
  const server = await startServer({ emulate: 'valkey-9.1', enableControlCommand: 'yes' });
  onTestFinished(() => server.stop());
  await server.restart();
  expect(await server.call('INFO', 'server')).toContain('valkey_version:9.1.0');
  expect(await server.call('RESPITE', 'HELP')).not.toHaveLength(0);
});
