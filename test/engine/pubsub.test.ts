import { Redis } from 'ioredis';
import { createClient } from 'redis';
import { expect, onTestFinished, test } from 'vitest';
import { Connection } from '../../compat/wire/connection.ts';
import { render } from '../../compat/wire/value.ts';
import { PubSub } from '../../src/engine/pubsub/pubsub.ts';
import { TO_REPLICAS } from '../../src/engine/write-log.ts';
import { startTestServer } from '../support/test-server.ts';

test('ioredis publishes to node-redis', async () => {
  const { port } = await startTestServer();
  const subscriber = await createClient({ socket: { host: '127.0.0.1', port } }).connect();
  const publisher = new Redis(port, '127.0.0.1');
  onTestFinished(() => {
    subscriber.destroy();
    publisher.disconnect();
  });
  const heard = [];
  await subscriber.pSubscribe('news.*', (message, channel) => heard.push([channel, message]));
  expect(await publisher.publish('news.today', 'héllo')).toBe(1);
  await expect.poll(() => heard).toEqual([['news.today', 'héllo']]);
});

test('each of a crowd gets every message in order, in its own protocol', async () => {
  const { port, call } = await startTestServer();
  const crowd = await Promise.all(Array.from({ length: 40 }, () => Connection.open({ host: '127.0.0.1', port })));
  await Promise.all(
    crowd.map((each, at) =>
      each.pipeline([
        ['HELLO', at % 2 ? '3' : '2'],
        ['SUBSCRIBE', 'c'],
      ]),
    ),
  );
  const payloads = ['first', 'x'.repeat(40_000), ''];
  expect(await Promise.all(payloads.map((payload) => call('PUBLISH', 'c', payload)))).toEqual([40, 40, 40]);
  for (const [at, each] of crowd.entries()) {
    await each.arrival(3, 10_000);
    expect(each.take(3).map(render)).toEqual(payloads.map((text) => `${at % 2 ? '>' : ''}["message" "c" "${text}"]`));
  }
});

test('a subscriber that does not read is cut off, and one that reads is not', async () => {
  const { call, connect } = await startTestServer({ 'client-output-buffer-limit': 'pubsub 1mb 0 0' });
  const [deaf, attentive] = [await connect(), await connect()];
  for (const subscriber of [deaf, attentive]) await subscriber.call('SUBSCRIBE', 'c');
  deaf.socket.pause();
  const payload = 'x'.repeat(200_000);
  let receivers = 2;
  for (let sent = 0; receivers === 2 && sent < 500; sent++) {
    receivers = await call('PUBLISH', 'c', payload);
    expect((await attentive.read())[2]).toHaveLength(payload.length);
  }
  expect(receivers).toBe(1);
  expect(await call('INFO', 'stats')).toContain('client_output_buffer_limit_disconnections:1\r\n');
});

test('INFO and CLIENT LIST count subscriptions until the client goes', async () => {
  const { call, connect } = await startTestServer();
  const subscriber = await connect();
  await subscriber.call('SUBSCRIBE', 'a');
  await subscriber.call('PSUBSCRIBE', 'a*');
  await subscriber.call('PSUBSCRIBE', 'b*');
  expect(await call('CLIENT', 'LIST', 'TYPE', 'pubsub')).toContain('flags=P db=0 sub=1 psub=2 ssub=0');
  const figures = async () => (await call('INFO')).match(/^pubsub\w+:\d+/gm).join(' ');
  expect(await figures()).toBe('pubsub_clients:1 pubsub_channels:1 pubsub_patterns:2 pubsubshard_channels:0');
  await subscriber.close();
  await expect.poll(figures).toBe('pubsub_clients:0 pubsub_channels:0 pubsub_patterns:0 pubsubshard_channels:0');
});

test('a message is logged for replicas alone, unless a cluster forwards it', async () => {
  const { call, engine } = await startTestServer();
  const logged = [];
  const forwarded = [];
  engine.log.subscribe((commands) =>
    logged.push(...commands.map(({ args, targets }) => [args.toArray().join(' '), targets])),
  );
  await call('PUBLISH', 'c', 'one');
  engine.service(PubSub).published.add((...message) => forwarded.push(message.join(' ')));
  await call('SPUBLISH', 'c', 'two');
  expect(logged).toEqual([['PUBLISH c one', TO_REPLICAS]]);
  expect(forwarded).toEqual(['shard c two']);
});

test('notifications listen to the keyspace only while somebody subscribes', async () => {
  const { call, engine } = await startTestServer({ 'notify-keyspace-events': 'Em' });
  const { missed } = engine.keyspace.events;
  expect(missed.active).toBe(false);
  await call('SUBSCRIBE', 'c');
  expect(missed.active).toBe(true);
  await call('RESET');
  expect(missed.active).toBe(false);
});
