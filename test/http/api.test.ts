// The expected values are those of Upstash's documentation of its REST API, or Redis's own replies.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { poll, startHttpServer } from './support.ts';

const BASE64 = { 'upstash-encoding': 'base64' };
const RESP2 = { 'upstash-response-format': 'resp2' };
const base64 = (bytes) => Buffer.from(bytes).toString('base64');

describe('a command in the URL', () => {
  test.each(['GET', 'POST', 'PUT'])('runs with %s', async (method) => {
    const { send, call } = await startHttpServer();
    expect(await send('/set/foo/bar/EX/100', undefined, { method })).toMatchObject({
      status: 200,
      text: '{"result":"OK"}',
      headers: { 'content-type': 'application/json; charset=utf-8', 'cache-control': 'no-store' },
    });
    expect([await call('GET', 'foo'), await call('TTL', 'foo')]).toEqual(['bar', 100]);
  });

  test('runs with HEAD, which gets no body', async () => {
    const { send, call } = await startHttpServer();
    expect(await send('/incr/n', undefined, { method: 'HEAD' })).toMatchObject({ status: 200, text: '' });
    expect(await call('GET', 'n')).toBe('1');
  });

  test('takes the body, and then the parameters, as arguments', async () => {
    const { json, call, token } = await startHttpServer();
    const path = `/set/foo?EX=100&_token=${token}&NX`;
    expect(await json(path, '{"a": 1}', { authorization: undefined })).toEqual({ result: 'OK' });
    expect(await json(path, 'again')).toEqual({ result: null });
    expect([await call('GET', 'foo'), await call('TTL', 'foo')]).toEqual(['{"a": 1}', 100]);
  });

  test('keeps every byte of an escape or a body, and leaves dots and plus signs alone', async () => {
    const { send, json } = await startHttpServer();
    await send('/rpush/l/a%2Fb/%FF%00/../1+1//%C3%A9/', Buffer.from([0x80, 13, 10]));
    const items = ['a/b', [255, 0], '..', '1+1', '', 'é', [0x80, 13, 10]];
    expect(await json('/lrange/l/0/-1', '', BASE64)).toEqual({ result: items.map(base64) });
  });
});

describe('a command in the body', () => {
  test('keeps the digits of numbers, both ways', async () => {
    const { send, call } = await startHttpServer();
    expect((await send('/', '["INCRBY","n",9007199254740993]')).text).toBe('{"result":9007199254740993}');
    await send('/', '\ufeff [ "RPUSH" ,\r\n"l", 1.50, -0, 1e+21, true,false ]\n');
    expect(await call('LRANGE', 'l', 0, -1)).toEqual(['1.50', '-0', '1e+21', 'true', 'false']);
  });

  test('has the strings that JSON.parse finds, and gets them back', async () => {
    const { json } = await startHttpServer();
    const escaped = (text) =>
      text.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
    const texts = [
      ...fc.sample(fc.string({ unit: 'binary' }), { seed: 1, numRuns: 300 }),
      ...fc.sample(fc.string({ unit: 'binary-ascii' }), { seed: 1, numRuns: 300 }),
      ...['\ud800', '\udc00x', '\ud800\ud800\udc00', '\\u0041'],
    ];
    const body = JSON.stringify(texts.map((text) => ['ECHO', text]));
    const expected = texts.map((text) => ({ result: text.toWellFormed() }));
    expect(await json('/pipeline', body)).toEqual(expected);
    expect(await json('/pipeline', escaped(body).replaceAll('/', '\\/'))).toEqual(expected);
  });

  test('is accepted only if it is JSON', async () => {
    const { send } = await startHttpServer();
    const good = '["ECHO", -1.5e3,"a\\n\\u00e9",true]';
    const isJson = (text) => {
      try {
        return Array.isArray(JSON.parse(text));
      } catch {
        return false;
      }
    };
    for (let at = 0; at < good.length; at++) {
      for (const body of [good.slice(0, at), good.slice(0, at) + good.slice(at + 1)])
        expect([body, !(await send('/', body)).json.error.includes('failed to parse')]).toEqual([body, isJson(body)]);
    }
  });

  test('may be base64, and may choose a database for this request alone', async () => {
    const { json, call } = await startHttpServer();
    const value = Buffer.alloc(100_001, Buffer.from([255, 0, 128, 7]));
    const set = [[...['SET', 'k', value, 'EX'].map(base64), 100]];
    expect(await json('/pipeline?db=3', set, { 'respite-encoding': 'base64' })).toEqual([{ result: 'OK' }]);
    expect(await json('/', ['GET', 'k'])).toEqual({ result: null });
    expect(await json('/?db=3', ['GET', 'k'], BASE64)).toEqual({ result: base64(value) });
    await call('SELECT', 3);
    expect(await call('TTL', 'k')).toBe(100);
  });
});

describe('a response', () => {
  const NESTED = ['EVAL', "return {1, {}, {'a', {false, redis.status_reply('OK')}}, 'OK'}", 0];

  test('is JSON, base64 or RESP2', async () => {
    const { send, json } = await startHttpServer();
    expect(await json('/', NESTED)).toEqual({ result: [1, [], ['a', [null, 'OK']], 'OK'] });
    expect(await json('/', NESTED, BASE64)).toEqual({ result: [1, [], ['YQ==', [null, 'T0s=']], 'T0s='] });
    expect(await json('/set/foo/bar', '', BASE64)).toEqual({ result: 'OK' });
    expect(await json('/get/foo', '', BASE64)).toEqual({ result: 'YmFy' });
    expect(await json('/ping', '', BASE64)).toEqual({ result: 'UE9ORw==' });
    expect(await send('/pipeline', [['GET', 'foo'], ['PING']], RESP2)).toMatchObject({
      text: '$3\r\nbar\r\n+PONG\r\n',
      headers: { 'content-type': 'application/octet-stream' },
    });
    expect(await send('/incr/foo', '', RESP2)).toMatchObject({ status: 400, text: expect.stringMatching(/^-ERR/) });
    expect(await json('/multi-exec', [['PING']], RESP2)).toEqual([{ result: 'PONG' }]);
  });

  test('has U+FFFD just where a value is not UTF-8', async () => {
    const { send } = await startHttpServer();
    const byte = fc.constantFrom(0x41, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbe, 0xc1, 0xc2, 0xe0, 0xed, 0xf0, 0xf4, 0xf5);
    const values = fc.sample(fc.array(byte, { maxLength: 8, size: 'max' }), { seed: 1, numRuns: 3000 });
    const commands = values.map((value) => ['ECHO', value].map(base64));
    const { bytes } = await send('/pipeline', commands, { 'respite-encoding': 'base64' });
    const joined = (text) => text.replace(/\ufffd+/g, '\ufffd');
    const outcomes = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
    expect(outcomes.map(({ result }) => joined(result))).toEqual(values.map((v) => joined(String(Buffer.from(v)))));
  });

  test('carries a new sync token', async () => {
    const { send } = await startHttpServer();
    const tokenOf = async () => (await send('/incr/n')).headers['upstash-sync-token'];
    expect(await tokenOf()).not.toBe(await tokenOf());
  });
});

test.each([
  ['/get', '', {}, 400, "ERR wrong number of arguments for 'get' command"],
  ['/nothing', '', {}, 400, "ERR unknown command 'nothing'"],
  ['/get/100%', '', {}, 400, 'write it as %25'],
  ['/', '', {}, 400, 'expected a command as an array at byte 0'],
  ['/', '[]', {}, 400, 'ERR empty command'],
  ['/', '["SET","k",null]', {}, 400, 'ERR null args are not supported'],
  ['/', '["SET","k",{}]', {}, 400, 'ERR unsupported arg type at byte 11'],
  ['/', '["SET","k","v"] x', {}, 400, 'expected the end of the body at byte 16'],
  ['/pipeline', '[]', {}, 400, 'ERR empty pipeline request'],
  ['/pipeline', '[["SET","k","v"],"PING"]', {}, 400, 'expected a command as an array at byte 17'],
  ['/pipeline?db=16', '[["SET","k","v"]]', {}, 400, 'ERR DB index is out of range'],
  ['/', '["U0VU","aw==","a b"]', { 'respite-encoding': 'base64' }, 400, 'byte 15 is not base64'],
  ['/set/k/v', '', { 'upstash-response-format': 'xml' }, 400, 'must be json or resp2'],
  ['/set/k/v', '', { ...RESP2, ...BASE64 }, 400, 'cannot be encoded as base64'],
  ['/set/k/v', '', { 'respite-client-name': 'a b' }, 400, 'without spaces'],
  ['/set/k', 'v', { 'content-encoding': 'gzip' }, 415, 'must not be compressed'],
  ['/set/k/v', '', { method: 'DELETE' }, 405, 'the method must be'],
  ['/subscribe', '', {}, 400, "ERR wrong number of arguments for 'subscribe' command"],
])('%s with %j and %j is refused', async (path, body, headers, status, error) => {
  const { send, json } = await startHttpServer();
  expect(await send(path, body, headers)).toMatchObject({ status, json: { error: expect.stringContaining(error) } });
  expect(await json('/dbsize')).toEqual({ result: 0 });
});

describe('several commands', () => {
  const COMMANDS = [
    ['SET', 'key1', 'valuex'],
    ['SETEX', 'key2', 13, 'valuez'],
    ['INCR', 'key1'],
    ['ZADD', 'myset', 11, 'item1', 22, 'item2'],
  ];

  test.each(['/pipeline', '/multi-exec', '/pipeline/'])('%s goes on after an error', async (path) => {
    const { send } = await startHttpServer();
    expect(await send(path, COMMANDS)).toMatchObject({
      status: 200,
      json: [
        { result: 'OK' },
        { result: 'OK' },
        { error: 'ERR value is not an integer or out of range' },
        { result: 2 },
      ],
    });
  });

  test.each([
    [['GET'], "ERR wrong number of arguments for 'get' command"],
    [['EXEC'], expect.stringContaining('EXEC is not allowed over HTTP')],
  ])('a transaction with %j is discarded as a whole', async (bad, error) => {
    const { send, json } = await startHttpServer();
    expect(await send('/multi-exec', [...COMMANDS, bad, ['PING']])).toMatchObject({ status: 400, json: { error } });
    expect(await json('/dbsize')).toEqual({ result: 0 });
  });

  test('nothing of a transaction runs if MULTI is refused', async () => {
    const { send, call } = await startHttpServer();
    await call('ACL', 'SETUSER', 'default', '-multi');
    expect(await send('/multi-exec', COMMANDS)).toMatchObject({ status: 400, text: expect.stringContaining('NOPERM') });
    expect(await call('DBSIZE')).toBe(0);
  });

  test('a long pipeline lets other clients in, and a transaction does not', async () => {
    const { json, call } = await startHttpServer({ 'enable-debug-command': 'yes' });
    const valuesSeenDuring = async (path, key) => {
      const seen = new Set();
      const slow = [
        ['INCR', key],
        ['DEBUG', 'SLEEP', 0.003],
      ];
      const done = json(path, Array(20).fill(slow).flat());
      while (!seen.has('20')) seen.add(await call('GET', key));
      await done;
      return [...seen].filter((value) => value !== null && value !== '20');
    };
    expect(await valuesSeenDuring('/pipeline', 'a')).not.toEqual([]);
    expect(await valuesSeenDuring('/multi-exec', 'b')).toEqual([]);
  });

  test('requests that are sent ahead on one connection run in order, also behind one that blocks', async () => {
    const { sendRaw, head, call, untilWaiting } = await startHttpServer();
    const seen = await sendRaw(head('/blpop/q/0') + head('/incr/n').repeat(50));
    await untilWaiting(1);
    expect(await call('GET', 'n')).toBe(null);
    await call('RPUSH', 'q', 'job');
    const counts = Array.from({ length: 50 }, (_, n) => `{"result":${n + 1}}`);
    await poll(() => seen.text.match(/\{.*?\}/g)).toEqual(['{"result":["q","job"]}', ...counts]);
  });

  test('a blocked request whose client has gone takes nothing', async () => {
    const { sendRaw, head, call, untilWaiting } = await startHttpServer();
    const { source } = await sendRaw(head('/blpop/q/0'));
    await untilWaiting(1);
    source.destroy();
    await untilWaiting(0);
    await call('RPUSH', 'q', 'job');
    expect(await call('LLEN', 'q')).toBe(1);
  });
});

describe('requests share no connection', () => {
  test.each([
    'SELECT 1',
    'MULTI',
    'WATCH k',
    'AUTH a b',
    'HELLO 3',
    'SUBSCRIBE c',
    'MONITOR',
    'CLIENT REPLY OFF',
    'SYNC',
  ])('%s is refused', async (line) => {
    const { json } = await startHttpServer();
    expect(await json('/pipeline', [line.toLowerCase().split(' '), ['PING']])).toEqual([
      { error: expect.stringMatching(`^ERR ${line.split(' ')[0]}.* is not allowed over HTTP`) },
      { result: 'PONG' },
    ]);
  });

  test('also under another name', async () => {
    const { json } = await startHttpServer({ 'rename-command': 'SELECT choose' });
    expect((await json('/choose/1')).error).toContain('SELECT is not allowed over HTTP');
  });

  test('every command gives one outcome, and leaves the client as it was', async () => {
    const { json, call } = await startHttpServer({ modules: 'all' });
    const names = (await call('COMMAND', 'LIST')).filter((name) => !/^(shutdown|bg|save|client\|pause)/.test(name));
    const commands = names.flatMap((name) => [name.split('|'), [...name.split('|'), 'on']]);
    const outcomes = await json('/pipeline', [...commands, ['CLIENT', 'INFO']]);
    expect(outcomes).toHaveLength(commands.length + 1);
    expect(outcomes.at(-1).result).toMatch(/ flags=N db=0 sub=0 psub=0 ssub=0 multi=-1 .* resp=2 /);
  });
});

describe("Upstash's additions work over HTTP only", () => {
  test('SCAN WITHTYPE', async () => {
    const { json, call } = await startHttpServer();
    await call('RPUSH', 'l', 'a');
    expect(await json('/scan/0/withtype')).toEqual({ result: ['0', ['l', 'list']] });
    expect((await call('SCAN', 0, 'WITHTYPE')).error).toContain('ERR syntax error');
  });

  test("allow-key-locking in a script, whose other flags hold, under its source's own SHA-1", async () => {
    const { json, call } = await startHttpServer();
    const script = "#!lua flags=allow-key-locking,no-writes\nreturn redis.call(ARGV[1], 'k')";
    const { result: sha } = await json('/', ['EVAL', 'return redis.sha1hex(ARGV[1])', 0, script]);
    expect((await call('EVAL', script, 0, 'GET')).error).toContain('Unexpected flag in script shebang');
    expect(await json('/', ['EVAL', script, 0, 'EXISTS'])).toEqual({ result: 0 });
    expect((await json('/', ['EVALSHA', sha, 0, 'INCR'])).error).toContain('Write commands are not allowed');
    expect((await call('EVAL', script, 0, 'GET')).error).toContain('Unexpected flag in script shebang');
  });

  test('allow-key-locking in a function, which survives a reload', async () => {
    const { json, call } = await startHttpServer({ 'enable-debug-command': 'yes' });
    const library = `#!lua name=l
      redis.register_function{function_name='f', callback=function() return 7 end, flags={'allow-key-locking'}}`;
    expect((await call('FUNCTION', 'LOAD', library)).error).toContain('unknown flag given');
    expect(await json('/function/load', library)).toEqual({ result: 'l' });
    await call('DEBUG', 'RELOAD');
    expect(await json('/fcall/f/0')).toEqual({ result: 7 });
  });
});
