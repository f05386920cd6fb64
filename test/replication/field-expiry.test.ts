import { expect, test } from 'vitest';
import { startPair, untilInStep } from './support.ts';

// The events are those that a replica of Redis 8.0, and of 8.8, sends for the same commands.
test.each([
  ['HPEXPIRE h 5 FIELDS 2 a b', ['hexpire', 'hdel', 'hdel', 'del']],
  ['HPEXPIREAT h 1 FIELDS 2 a b', ['hdel', 'hdel', 'del']],
  ['HGETEX h PXAT 1 FIELDS 2 a b', ['hdel', 'hdel', 'del']],
  ['HSETEX h PXAT 1 FIELDS 2 a 1 b 1', ['hdel', 'hdel', 'del']],
  ['HGETDEL h FIELDS 2 a b', ['hdel', 'del']],
])("%s gives a replica's subscribers Redis's events", async (command, events) => {
  const { primary, replica } = await startPair({}, { 'notify-keyspace-events': 'KA' });
  await primary.call('HSET', 'h', 'a', 1, 'b', 2);
  await untilInStep(primary, replica);
  const subscriber = await replica.connect();
  await subscriber.call('SUBSCRIBE', '__keyspace@0__:h');
  await primary.call(...command.split(' '));
  primary.clock.advance(10);
  await primary.call('HMGET', 'h', 'a', 'b');
  await untilInStep(primary, replica);
  subscriber.send('PING');
  const received = [];
  for (let next = await subscriber.read(); next[0] === 'message'; next = await subscriber.read())
    received.push(next[2]);
  expect(received).toEqual(events);
});
