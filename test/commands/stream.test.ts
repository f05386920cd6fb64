import { expect, test } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

async function start(settings) {
  const server = await startTestServer(settings);
  const logged = [];
  server.engine.log.subscribe((commands) => logged.push(...commands.map(({ args }) => args.toArray().join(' '))));
  return { ...server, logged, run: (line) => server.call(...line.split(' ')) };
}

test('new ids and idle times follow the clock', async () => {
  const { run, clock } = await start();
  const now = clock.now();
  expect([await run('XADD x * a 1'), await run('XADD x * a 2')]).toEqual([`${now}-0`, `${now}-1`]);
  await run('XGROUP CREATE x g 0');
  await run('XREADGROUP GROUP g c COUNT 1 STREAMS x >');
  clock.advance(99);
  expect(await run('XADD x * a 3')).toBe(`${now + 99}-0`);
  expect(await run('XPENDING x g - + 9')).toEqual([[`${now}-0`, 'c', 99, 1]]);
  expect(await run('XAUTOCLAIM x g d 100 - JUSTID')).toEqual(['0-0', [], []]);
  clock.advance(1);
  expect(await run('XAUTOCLAIM x g d 100 - JUSTID')).toEqual(['0-0', [`${now}-0`], []]);
});

test('a reader keeps its first deadline when another takes the entry', async () => {
  const { run, clock, connect, untilWaiting } = await start();
  await run('XGROUP CREATE x g $ MKSTREAM');
  const readers = [await connect(), await connect()];
  for (const [rank, reader] of readers.entries()) {
    reader.send('XREADGROUP', 'GROUP', 'g', rank, 'BLOCK', 100, 'STREAMS', 'x', '>');
    await untilWaiting(rank + 1);
  }
  clock.advance(60);
  await run('XADD x 1 a b');
  expect(await readers[0].read()).toEqual([['x', [['1-0', ['a', 'b']]]]]);
  clock.advance(41);
  expect(await readers[1].read()).toBeNull();
});

test('the log forces what depended on the time or on node sizes', async () => {
  const { run, clock, logged } = await start({ 'stream-node-max-entries': 2 });
  const now = clock.now();
  const claim = (consumer, id, count, lastId) =>
    `XCLAIM x g ${consumer} 0 ${id} TIME ${now} RETRYCOUNT ${count} FORCE JUSTID LASTID ${lastId}`;
  const forms = [
    ['XADD x 1-* a b', 'XADD x 1-0 a b'],
    ['XADD x 2-0 a b', 'XADD x 2-0 a b'],
    ['XADD x MAXLEN ~ 2 3 a b', 'XADD x MAXLEN = 3 3-0 a b'],
    ['XADD x * a b', `XADD x ${now}-0 a b`],
    ['XGROUP CREATE x g 0', 'XGROUP CREATE x g 0'],
    ['XREADGROUP GROUP g c COUNT 1 STREAMS x >', claim('c', '1-0', 1, '1-0'), 'XGROUP SETID x g 1-0 ENTRIESREAD 1'],
    [
      'XREADGROUP GROUP g d NOACK COUNT 1 STREAMS x >',
      'XGROUP CREATECONSUMER x g d',
      'XGROUP SETID x g 2-0 ENTRIESREAD 2',
    ],
    ['XREADGROUP GROUP g e STREAMS x 0', 'XGROUP CREATECONSUMER x g e'],
    ['XCLAIM x g d 0 1', claim('d', '1-0', 2, '2-0')],
    ['XCLAIM x g d 0 9 LASTID 3', 'XGROUP SETID x g 3-0 ENTRIESREAD 2'],
    ['XTRIM x MINID ~ 4', 'XTRIM x MINID = 3-0'],
    ['XAUTOCLAIM x g c 0 -', 'XACK x g 1-0'],
    ['XAUTOCLAIM x g c 0 -'],
  ];
  for (const [line, ...expected] of forms) {
    await run(line);
    expect(logged.splice(0), line).toEqual(expected);
  }
});
