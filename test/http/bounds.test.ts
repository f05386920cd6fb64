import { expect, test } from 'vitest';
import { poll, startHttpServer } from './support.ts';

const refusal = (status, cause) => new RegExp(`^HTTP/1.1 ${status} .*\\{"error":"[^"]*${cause}[^"]*"\\}$`, 's');

test('a body that is announced as too long is refused before it is sent', async () => {
  const { sendRaw, head } = await startHttpServer();
  const seen = await sendRaw(head('/set/k', `Content-Length: ${64 * 2 ** 20 + 1}\r\nExpect: 100-continue\r\n`));
  await poll(() => seen.text).toMatch(refusal(413, 'max request size exceeded. Limit: 67108864 bytes'));
});

test('only a request with the token is invited to send its body', async () => {
  const { sendRaw, head, token } = await startHttpServer();
  const asking = head('/echo', 'Content-Length: 2\r\nExpect: 100-continue\r\n');
  const [known, stranger] = [await sendRaw(asking), await sendRaw(asking.replace(token, 'x'))];
  await poll(() => stranger.text).toMatch(refusal(401, 'WRONGPASS'));
  await poll(() => known.text).toBe('HTTP/1.1 100 Continue\r\n\r\n');
  known.source.write('hi');
  await poll(() => known.text).toContain('{"result":"hi"}');
});

test.each([{}, { 'transfer-encoding': 'chunked' }])(
  'a body with %j is held to client-query-buffer-limit',
  async (how) => {
    const { send, call } = await startHttpServer({ 'client-query-buffer-limit': '1mb' });
    expect((await send('/set/k', Buffer.alloc(2 ** 20), how)).status).toBe(200);
    expect((await send('/append/k', Buffer.alloc(2 ** 20 + 1), how)).status).toBe(413);
    expect(await call('STRLEN', 'k')).toBe(2 ** 20);
  },
);

test('a body in thousands of pieces arrives in order', async () => {
  const { sendRaw, head } = await startHttpServer();
  const pieces = Array.from({ length: 3000 }, (_, n) => `${n},`);
  const chunks = pieces.map((piece) => `${piece.length}\r\n${piece}\r\n`).join('');
  const seen = await sendRaw(`${head('/echo', 'Transfer-Encoding: chunked\r\n')}${chunks}0\r\n\r\n`);
  await poll(() => seen.text).toContain(`{"result":"${pieces.join('')}"}`);
});

test('an argument is held to proto-max-bulk-len', async () => {
  const { json } = await startHttpServer({ 'proto-max-bulk-len': '1mb' });
  expect((await json('/rpush/l', Buffer.alloc(2 ** 20 + 1))).error).toContain('proto-max-bulk-len');
});

test('too many commands or arguments are refused before any runs', async () => {
  const { send, call } = await startHttpServer();
  expect(await send('/pipeline', Array(100_001).fill(['INCR', 'n']))).toMatchObject({
    status: 413,
    json: { error: 'ERR a request may have 100000 commands' },
  });
  expect((await send('/', `["RPUSH","l"${',""'.repeat(2 ** 22)}]`)).json.error).toContain('4194304 arguments');
  expect(await call('DBSIZE')).toBe(0);
});

test('a response is held to client-output-buffer-limit', async () => {
  const { send, json, call } = await startHttpServer({ 'client-output-buffer-limit': 'normal 1mb 0 0' });
  await call('SETRANGE', 'k', 2 ** 20, 'x');
  expect(
    await send('/pipeline', [
      ['GET', 'k'],
      ['DEL', 'k'],
    ]),
  ).toMatchObject({
    status: 400,
    json: { error: expect.stringContaining('longer than 1048576 bytes') },
  });
  expect(await json('/exists/k')).toEqual({ result: 1 });
});

test.each([
  ['long headers', `GET /${'x'.repeat(65_536)} HTTP/1.1\r\n\r\n`, refusal(431, 'may have 65536 bytes')],
  ['RESP', '*1\r\n$4\r\nPING\r\n', refusal(400, 'this port speaks HTTP')],
  [
    'two lengths',
    'POST / HTTP/1.1\r\nContent-Length: 1\r\nTransfer-Encoding: chunked\r\n\r\n',
    refusal(400, 'malformed'),
  ],
])('%s are refused, and the connection ends', async (_, bytes, expected) => {
  const seen = await (await startHttpServer()).sendRaw(bytes);
  await poll(() => seen.closed).toBe(true);
  expect(seen.text).toMatch(expected);
});

test('slow requests are refused and silent connections closed, but a blocked command may wait', async () => {
  const { sendRaw, head, call, inspectAfter, untilWaiting } = await startHttpServer({ 'http-timeout': 60 });
  const silent = await sendRaw('');
  const slow = [await sendRaw('POST /ping HT'), await sendRaw(`${head('/set/k', 'Content-Length: 2\r\n')}v`)];
  const blocked = await sendRaw(head('/blpop/q/0'));
  await untilWaiting(1);
  inspectAfter(61);
  for (const seen of slow) await poll(() => seen.text).toMatch(refusal(408, 'http-timeout'));
  await poll(() => silent.closed).toBe(true);
  slow[1].source.write('v');
  await poll(() => slow[1].closed).toBe(true);
  await call('RPUSH', 'q', 'job');
  await poll(() => blocked.text).toContain('{"result":["q","job"]}');
  expect(await call('DBSIZE')).toBe(0);
  inspectAfter(121);
  await poll(() => blocked.closed).toBe(true);
});

test('the port looks at its deadlines by itself', async () => {
  const seen = await (await startHttpServer({ 'http-timeout': 1 })).sendRaw('POST /pi');
  await poll(() => seen.closed).toBe(true);
});

test('a client that takes no response gets nothing more run, and is closed', async () => {
  const { sendRaw, head, call, inspectAfter } = await startHttpServer();
  await call('SETRANGE', 'k', 2 ** 25, 'x');
  const { source } = await sendRaw('');
  source.pause().write(head('/get/k', 'Upstash-Response-Format: resp2\r\n') + head('/del/k'));
  await poll(() => call('CLIENT', 'LIST')).toContain('cmd=get');
  inspectAfter(3600);
  expect(await call('CLIENT', 'LIST')).not.toContain('cmd=get');
  expect(await call('EXISTS', 'k')).toBe(1);
});

test('a connection may not queue requests without end', async () => {
  const { sendRaw, head, untilWaiting } = await startHttpServer();
  const seen = await sendRaw(head('/blpop/q/0') + head('/ping').repeat(1025));
  await poll(() => seen.closed).toBe(true);
  await untilWaiting(0);
});

test('maxclients holds, and strangers cannot use it up', async () => {
  const { sendRaw, send, stream } = await startHttpServer({ maxclients: 2, 'http-timeout': 3600 });
  const strangers = [await sendRaw(''), await sendRaw('')];
  expect((await stream('/monitor')).source.statusCode).toBe(200);
  await poll(() => strangers.map(({ closed }) => closed)).toEqual([true, false]);
  expect(await send('/ping')).toMatchObject({ status: 503, json: { error: 'ERR max number of clients reached' } });
});
