import fc from 'fast-check';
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

const fieldsOf = (reply) => Object.fromEntries(reply.flatMap((name, at) => (at % 2 ? [] : [[name, reply[at + 1]]])));

async function runAll(run, lines) {
  for (const line of lines) await run(line);
}

const DELIVERED = [
  ...[1, 2, 3, 4].map((id) => `XADD x ${id} a b`),
  'XGROUP CREATE x g 0',
  'XREADGROUP GROUP g c STREAMS x >',
];

test('a blocked CLAIM is served once an entry has been idle long enough, or is handed back', async () => {
  const { run, clock, connect, untilWaiting } = await start();
  await runAll(run, DELIVERED);
  const reader = await connect();
  const claim = (...limit) =>
    reader.send('XREADGROUP', 'GROUP', 'g', 'd', 'BLOCK', 0, 'CLAIM', 500, ...limit, 'STREAMS', 'x', '>');
  claim();
  await untilWaiting(1);
  await run('XNACK x g SILENT IDS 1 3');
  expect(await reader.read()).toEqual([['x', [['3-0', ['a', 'b'], clock.now(), 0]]]]);
  claim('COUNT', 1);
  await untilWaiting(1);
  clock.advance(499);
  await untilWaiting(1);
  clock.advance(1);
  expect(await reader.read()).toEqual([['x', [['1-0', ['a', 'b'], 500, 1]]]]);
});

test('a blocked CLAIM notices an entry that another consumer takes while it waits', async () => {
  const { run, clock, connect, untilWaiting } = await start();
  await run('XGROUP CREATE x g 0 MKSTREAM');
  const reader = await connect();
  reader.send('XREADGROUP', 'GROUP', 'g', 'd', 'BLOCK', 0, 'CLAIM', 500, 'STREAMS', 'x', '>');
  await untilWaiting(1);
  await runAll(run, ['MULTI', 'XADD x 1 a b', 'XREADGROUP GROUP g c STREAMS x >', 'EXEC']);
  clock.advance(500);
  expect(await reader.read()).toEqual([['x', [['1-0', ['a', 'b'], 500, 1]]]]);
});

test('an iid expires by the clock', async () => {
  const { run, clock } = await start({ 'stream-idmp-duration': 30 });
  const first = await run('XADD x IDMP p i * a b');
  await run('XADD x IDMP q i * a b');
  clock.advance(29_999);
  expect(await run('XADD x IDMP p i * a b')).toBe(first);
  clock.advance(1);
  expect(await run('XADD x IDMP p i * a b')).toBe(`${clock.now()}-0`);
  const counts = { 'pids-tracked': 1, 'iids-tracked': 1, 'iids-added': 3, 'iids-duplicates': 1 };
  expect(fieldsOf(await run('XINFO STREAM x'))).toMatchObject(counts);
});

test('without emulation, the new fields of XINFO STREAM go last', async () => {
  const { run } = await start();
  await runAll(run, DELIVERED);
  const names = Object.keys(fieldsOf(await run('XINFO STREAM x')));
  expect(names.slice(7, 11)).toEqual(['groups', 'first-entry', 'last-entry', 'idmp-duration']);
  const full = fieldsOf(await run('XINFO STREAM x FULL'));
  expect(Object.keys(full).slice(7, 10)).toEqual(['entries', 'groups', 'idmp-duration']);
  expect(Object.keys(fieldsOf(full.groups[0])).slice(-3)).toEqual(['pending', 'consumers', 'nacked-count']);
});

test.each([
  ['XACKDEL x g IDS 2 1 9', 'XACK x g 1-0', 'XDEL x 1-0'],
  ['XDELEX x DELREF IDS 1 2', 'XACK x g 2-0', 'XDEL x 2-0'],
  ['XDELEX x ACKED IDS 1 2'],
  ['XTRIM x DELREF MAXLEN 2', 'XACK x g 1-0 2-0', 'XTRIM x MAXLEN 2'],
  ['XADD x KEEPREF 5 a b', 'XADD x 5-0 a b'],
  ['XADD x ACKED MAXLEN 1 5 a b', 'XADD x MAXLEN 5 5-0 a b'],
])('%s is logged in commands that Redis 7.2 has', async (line, ...expected) => {
  const { run, logged } = await start();
  await runAll(run, DELIVERED);
  logged.length = 0;
  await run(line);
  expect(logged).toEqual(expected);
});

test('the append-only file rebuilds a stream, however much later it is read', async () => {
  const { run, call, clock } = await start({
    appendonly: 'yes',
    'stream-node-max-entries': 3,
    'enable-debug-command': 'yes',
  });
  const id = fc.integer({ min: 0, max: 7 }).map((seq) => `9000000000000-${seq}`);
  const group = fc.constantFrom('g', 'h');
  const policy = fc.constantFrom('KEEPREF', 'DELREF', 'ACKED', 'ACKED');
  const trim = fc.oneof(fc.tuple(fc.constantFrom('MAXLEN', 'MAXLEN ~'), fc.nat(6)), fc.tuple(fc.constant('MINID'), id));
  const line = (...parts) =>
    fc
      .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
      .map((words) => words.flat().join(' '));
  const lines = fc.oneof(
    line('XADD x IDMP p', fc.nat(3), '* a b'),
    line('XADD x IDMPAUTO p', policy, trim, '* a', fc.nat(3)),
    line('XTRIM x', trim, policy),
    line('XREADGROUP GROUP', group, 'c COUNT 3', fc.constantFrom('CLAIM 0', 'NOACK'), 'STREAMS x >'),
    line('XNACK x', group, fc.constantFrom('SILENT', 'FAIL'), 'FORCE IDS 2', id, id),
    line('XACKDEL x', group, policy, 'IDS 2', id, id),
    line('XDELEX x', policy, 'IDS 1', id),
  );
  const setUp = [
    'DEL x',
    ...[0, 1, 2, 3, 4].map((seq) => `XADD x 9000000000000-${seq} a b`),
    'XGROUP CREATE x g 0',
    'XGROUP CREATE x h $',
  ];
  const state = async () => {
    const {
      groups,
      'radix-tree-keys': _keys,
      'radix-tree-nodes': _nodes,
      ...rest
    } = fieldsOf(await run('XINFO STREAM x FULL COUNT 0'));
    return { ...rest, groups: groups.map((each) => ({ ...fieldsOf(each), consumers: undefined })) };
  };
  const property = fc.asyncProperty(fc.array(lines, { minLength: 8, maxLength: 20 }), async (all) => {
    await runAll(run, [...setUp, ...all]);
    const before = await state();
    clock.advance(1_000_000);
    expect(await call('DEBUG', 'LOADAOF')).toBe('OK');
    expect(await state()).toEqual(before);
  });
  await fc.assert(property, { numRuns: 25 });
});

/** Redis 8.8's DUMP of three entries, two of them idempotent, of which the last and then the first were nacked. */
const REDIS_PAYLOAD = Buffer.from(
  '1b01100000082f79cd900000000000000000004043430000001a000301000101018161020001020100010001816202040100' +
    '01000101010201816302816402816502816602080100010001020101018167028168020601ff03810000082f79cd90000281' +
    '0000082f79cd900000000003010167810000082f79cd90000203030000082f79cd9000000000000000000000000000000000' +
    '00010000082f79cd900000000000000000017cebc1a7a2010000010000082f79cd9000000000000000000200000000000000' +
    '00010101637cebc1a7a20100007cebc1a7a2010000010000082f79cd90000000000000000001020000082f79cd9000000000' +
    '00000000020000082f79cd900000000000000000004064070101700210f7fea89daf13a1d158660aa0cd01c83f810000082f' +
    '79cd9000010169810000082f79cd90000202010e0009636ff9e741021b',
  'hex',
);

test.each([
  ['as it is read', []],
  ['copied', ['COPY x y', 'RENAME y x']],
  ['packed', Array.from({ length: 300 }, (_, rank) => `SADD other${rank} a`)],
  ['saved and loaded', ['DEBUG RELOAD']],
])("Redis 8.8's stream keeps its iids and its nacked entries: %s", async (_, lines) => {
  const { run, call } = await start({ 'enable-debug-command': 'yes' });
  expect(await call('RESTORE', 'x', 0, REDIS_PAYLOAD)).toBe('OK');
  await runAll(run, lines);
  const counts = { 'idmp-maxsize': 7, 'iids-tracked': 2, 'iids-added': 2, 'iids-duplicates': 1 };
  expect(fieldsOf(await run('XINFO STREAM x'))).toMatchObject(counts);
  expect(await run('XADD x IDMPAUTO p * e f c d')).toBe('9000000000000-1');
  const [[, claimed]] = await run('XREADGROUP GROUP g d CLAIM 0 STREAMS x >');
  expect(claimed.map(([id]) => id.at(-1))).toEqual(['2', '0', '1']);
});

test('a stream is dumped in the oldest type that holds it', async () => {
  const { run } = await start();
  const dumpedType = async () => (await run('DUMP x')).charCodeAt(0);
  await runAll(run, DELIVERED);
  expect(await dumpedType()).toBe(21);
  await run('XNACK x g FAIL IDS 1 1');
  expect(await dumpedType()).toBe(27);
  await run('XACK x g 1');
  expect(await dumpedType()).toBe(21);
  await run('XADD x IDMP p i * a b');
  expect(await dumpedType()).toBe(26);
});
