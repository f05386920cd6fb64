import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FLAG_NAMES, parseOptions } from '../../../src/cli/client/options.ts';
import { USAGE } from '../../../src/cli/client/usage.ts';

const parse = (line, env = {}) => parseOptions(line.split(' ').filter(Boolean), env, false);
const REDIS_URL = 'rediss://ann:secret@cache.test:7000/3';

test('the defaults are those of redis-cli', () => {
  expect(parse('')).toMatchObject({ host: '127.0.0.1', port: 6379, db: 0, protocol: 2, style: 'raw' });
  expect(parse('', { REDIS_URL: '' })).toMatchObject({ host: '127.0.0.1', port: 6379 });
  expect(parseOptions([], {}, true)).toMatchObject({ style: 'terminal', showsPushes: true });
});

test.for([
  ['redis://', { host: '127.0.0.1', port: 6379, db: 0 }],
  ['redis://cache.test/', { host: 'cache.test', port: 6379, db: 0 }],
  ['REDIS://[::1]:7000/2', { host: '::1', port: 7000, db: 2 }],
  ['valkeys://cache.test?db=4', { tls: true, db: 4 }],
  ['redis://ann:p%40%ff@cache.test', { user: 'ann', password: 'p@\xff' }],
  ['redis://ann:a/b#c?d:e@f@cache.test', { user: 'ann', password: 'a/b#c?d:e@f', host: 'cache.test' }],
])('reads the URL %s', ([url, expected]) => {
  expect(parse(`-u ${url}`)).toMatchObject(expected);
  expect(parse('', { REDIS_URL: url })).toMatchObject(expected);
});

test.for(['redis://secret@cache.test', 'redis://:secret@cache.test'])('%s has a password and no user', (url) => {
  const { user, password } = parse(`-u ${url}`);
  expect([user, password]).toEqual([undefined, 'secret']);
});

test.for(['-h other.test', '-p 7001', '-s other.sock', '-u redis://other.test'])('%s sets REDIS_URL aside', (line) => {
  expect(parse(line, { REDIS_URL })).toEqual(parse(line));
});

test('other flags override their part of REDIS_URL, whose password draws no warning', () => {
  const expected = { host: 'cache.test', tls: true, db: 1, password: 'secret', warnsOfPassword: false };
  expect(parse('-n 1', { REDIS_URL, REDISCLI_AUTH: 'other' })).toMatchObject(expected);
  expect(parse('-a mine', { REDIS_URL })).toMatchObject({ user: 'ann', password: 'mine', warnsOfPassword: true });
});

test('a wrong REDIS_URL is named without its password, and does not stop the help', () => {
  const env = { REDIS_URL: 'redis://:secret@cache.test:port' };
  expect(() => parse('ping', env)).toThrow(/^REDIS_URL: Invalid server port\.$/);
  for (const flag of ['--help', '-h']) expect(parse(flag, env).mode).toBe('help');
});

test.for([
  ['-p http', 'Invalid server port.'],
  ['-n one', 'Invalid database number.'],
  ['-r 1.5', 'Invalid repeat count for -r.'],
  ['-i -1', 'Invalid interval for -i.'],
  ['--show-pushes maybe', "give 'yes' or 'no'"],
  ['--bigkeys', "respite cli does not have redis-cli's option --bigkeys."],
  ['--cluster create', "respite cli does not have redis-cli's option --cluster."],
])('refuses %s', ([line, message]) => {
  expect(() => parse(line)).toThrow(message);
});

test('the help and the manual name every flag', () => {
  const flags = FLAG_NAMES.filter((flag) => !['--help', '--version', '-v'].includes(flag));
  for (const text of [USAGE, readFileSync('docs/cli.md', 'utf8')]) {
    const named = text.match(/(?<![\w-])--?\w[\w-]*/g);
    expect(flags.filter((flag) => !named.includes(flag))).toEqual([]);
  }
});
