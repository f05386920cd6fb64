import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { belongsInHistory, HistoryFile } from '../../../src/cli/client/history.ts';
import { PARAMETER_NAMES, parameterOf } from '../../../src/engine/config/config.ts';
import { allNamesOf } from '../../../src/engine/config/release-parameters.ts';
import { temporaryFolder } from '../../support/program.ts';

test.for([
  ...['AUTH pw', '  auth\tann pw', '"auth" pw', String.raw`"\x41UTH" pw`, 'auth "pw', 'authpw', '2 auth pw'],
  ...['hello 3 auth ann pw', 'HELLO 3 SETNAME me AUTH ann pw', 'acl  setuser ann >pw', 'acl dryrun ann auth pw'],
  ...[
    'migrate h 1 "" 0 5 copy auth pw keys a',
    'MIGRATE h 1 k 0 5 AUTH2 ann pw',
    'command getkeys migrate h 1 k 0 5 auth pw',
  ],
  ...['config set hz 10 requirepass pw', 'config set http-token pw', 'config set primaryauth pw'],
  ...[
    'sentinel set main auth-pass pw',
    'sentinel config set sentinel-pass pw',
    'module loadex m.so config m.secret pw',
  ],
  ...[
    'redis-cli -a pw',
    'npx respite cli -a pw',
    'connect redis://:pw@cache.test',
    'set url postgres://ann:pw@db.test',
  ],
])('%s stays out', (line) => {
  expect(belongsInHistory(line)).toBe(false);
});

test('every secret parameter of the server stays out', () => {
  const secrets = PARAMETER_NAMES.filter((name) => parameterOf(name).secret).flatMap(allNamesOf);
  expect(secrets).toEqual(expect.arrayContaining(['requirepass', 'http-token']));
  expect(secrets.filter((name) => belongsInHistory(`CONFIG SET ${name} x`))).toEqual([]);
});

test.for([
  'get auth',
  'set author x',
  'hello 3',
  'config set hz 10',
  'config get requirepass',
  'acl list',
  'get http://a.test:80/',
])('%s is kept', (line) => expect(belongsInHistory(line)).toBe(true));

test.skipIf(process.platform === 'win32')('the file is private, whether it is new or not', () => {
  const [fresh, old] = ['fresh', 'old'].map((name) => join(temporaryFolder(), name));
  writeFileSync(old, 'ping\n', { mode: 0o644 });
  for (const path of [fresh, old]) {
    new HistoryFile(path, expect.unreachable).append('get a');
    expect(statSync(path).mode & 0o777).toBe(0o600);
  }
  expect(readFileSync(old, 'utf8')).toBe('ping\nget a\n');
});

test('a long file is cut to its latest thousand lines', () => {
  const path = join(temporaryFolder(), 'history');
  const lines = Array.from({ length: 2500 }, (_, index) => `get ${index}`);
  writeFileSync(path, `${lines.join('\r\n')}\r\n`);
  expect(new HistoryFile(path, expect.unreachable).load()).toEqual(lines.slice(1500));
  expect(readFileSync(path, 'utf8')).toBe(`${lines.slice(1500).join('\n')}\n`);
});

test.for([
  ['a byte-order mark', Buffer.from('\ufeffget é\nping\n')],
  ['lines that end in CR', Buffer.from('get é\rping\r')],
  ['no last newline', Buffer.from('get é\nping')],
  ['UTF-16', Buffer.from('\ufeffget é\r\nping\r\n', 'utf16le')],
])('a file with %s is read, and takes more lines', ([, bytes]) => {
  const path = join(temporaryFolder(), 'history');
  writeFileSync(path, bytes);
  const history = new HistoryFile(path, expect.unreachable);
  expect(history.load()).toEqual(['get é', 'ping']);
  history.append('time');
  expect(history.load()).toEqual(['get é', 'ping', 'time']);
});

test('a file that cannot be written is reported once', () => {
  const complaints = [];
  const history = new HistoryFile(join(temporaryFolder(), 'none', 'history'), (text) => complaints.push(text));
  expect(history.load()).toEqual([]);
  history.append('ping');
  expect(complaints).toEqual([expect.stringMatching(/^The history is not saved in .*: No such file or directory$/)]);
});
