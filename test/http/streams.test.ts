import { expect, test } from 'vitest';
import { MAX_STREAMS } from '../../src/http/limits.ts';
import { Clients } from '../../src/server/clients.ts';
import { poll, startHttpServer } from './support.ts';

const events = (...lines) => lines.map((line) => `data: ${line}\n\n`).join('');

test('a subscription is a stream of events, and ends with its connection', async () => {
  const { stream, json, call } = await startHttpServer();
  const [chat, all] = [await stream('/subscribe/chat/news'), await stream('/psubscribe/c*')];
  expect(chat.source.headers['content-type']).toBe('text/event-stream');
  expect(await json('/publish/chat/hello')).toEqual({ result: 2 });
  await call('PUBLISH', 'news', 'a,b');
  await poll(() => chat.text).toBe(
    events('subscribe,chat,1', 'subscribe,news,2', 'message,chat,hello', 'message,news,a,b'),
  );
  await poll(() => all.text).toBe(events('psubscribe,c*,1', 'pmessage,c*,chat,hello'));
  chat.source.destroy();
  await poll(() => call('PUBSUB', 'CHANNELS')).toEqual([]);
});

test('a line break in a message forges no event or field', async () => {
  const { stream, call } = await startHttpServer();
  const seen = await stream('/subscribe/c');
  await call('PUBLISH', 'c', 'a\n\ndata: message,c,forged\r\n b\revent: x');
  const lines = 'message,c,a\ndata:\ndata:data: message,c,forged\ndata:  b\ndata:event: x';
  await poll(() => seen.text).toBe(events('subscribe,c,1', lines));
});

test('a monitor sees every client, unless it leaves out those of one name', async () => {
  const { stream, send, call } = await startHttpServer();
  const monitors = [await stream('/monitor'), await stream('/monitor?except=console')];
  await send('/', ['EVAL', "return redis.call('get', 'own')", 0], { 'respite-client-name': 'console' });
  await send('/get/a');
  await call('SET', 'b', 'line\nbreak');
  const commandsIn = ({ text }) => [...text.matchAll(/^data: \d+\.\d{6} \[0 \S+\] "(\w+)"/gm)].map(([, name]) => name);
  await poll(() => monitors.map(commandsIn)).toEqual([
    ['EVAL', 'get', 'get', 'SET'],
    ['get', 'SET'],
  ]);
  expect(monitors[1].text).toMatch(/^data: "OK"\n\n.*"SET" "b" "line\\nbreak"\n\n$/s);
});

test('a quiet stream gets a comment now and then, and stays', async () => {
  const { stream, call, inspectAfter } = await startHttpServer();
  const seen = await stream('/subscribe/c');
  inspectAfter(3600);
  await call('PUBLISH', 'c', 'm');
  await poll(() => seen.text).toContain(`:\n\n${events('message,c,m')}`);
});

test('a reader that falls behind loses nothing within its limit', async () => {
  const { stream, call } = await startHttpServer();
  const seen = await stream('/subscribe/c');
  seen.source.pause();
  const message = 'x'.repeat(2 ** 20);
  for (let n = 0; n < 12; n++) await call('PUBLISH', 'c', message);
  seen.source.resume();
  await poll(() => seen.text.length).toBe(events('subscribe,c,1').length + 12 * events(`message,c,${message}`).length);
});

test('a reader that stops is cut off at its limit', async () => {
  const { stream, call, logLines } = await startHttpServer({ 'client-output-buffer-limit': 'pubsub 1mb 0 0' });
  (await stream('/subscribe/c')).source.pause();
  await poll(() => call('PUBLISH', 'c', 'x'.repeat(2 ** 19))).toBe(0);
  expect(await call('INFO', 'stats')).toContain('client_output_buffer_limit_disconnections:1\r');
  expect(logLines.join('')).toContain('it reads its stream too slowly');
});

test('open streams are counted and bounded', async () => {
  const { stream, send, engine } = await startHttpServer();
  const { streams } = engine.service(Clients).http;
  // A thousand sockets would pass the limit of open files on some machines.
  while (streams.size < MAX_STREAMS - 1) streams.add({});
  await send('/subscribe');
  const last = await stream('/monitor');
  expect(last.source.statusCode).toBe(200);
  expect(await send('/monitor')).toMatchObject({ status: 503, json: { error: 'ERR 1024 streams are open already' } });
  last.source.destroy();
  await poll(() => streams.size).toBe(MAX_STREAMS - 1);
});
