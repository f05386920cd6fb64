import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { untilInStep, untilLinked } from '../replication/support.ts';
import { temporaryFolder } from '../support/program.ts';
import { startTestServer } from '../support/test-server.ts';

const REAL_FILE = 'compat/modules/files/search.rdb';

async function start(settings = {}) {
  const server = await startTestServer({ 'enable-debug-command': 'yes', 'search-timeout': 0, ...settings });
  const { call, engine } = server;
  return {
    ...server,
    send: (line) => call(...line.split(' ')),
    fill: (count, fields) => call('EVAL', `for n = 1, ${count} do redis.call('HSET', 'k:' .. n, ${fields}) end`, 0),
    keysOf: async (index, query, ...options) =>
      (await call('FT.SEARCH', index, query, 'NOCONTENT', 'DIALECT', 2, ...options)).slice(1).sort(),
    async infoOf(index, name) {
      const info = await call('FT.INFO', index);
      return info[info.indexOf(name) + 1];
    },
    async restart() {
      await server.server.stop();
      return start({ ...settings, dir: engine.config.values.dir });
    },
  };
}

async function startFromRealFile() {
  const dir = temporaryFolder();
  copyFileSync(REAL_FILE, join(dir, 'dump.rdb'));
  return { dir, ...(await start({ dir, rdbcompression: 'no' })) };
}

test("it loads the indexes of Redis's file", async () => {
  const { keysOf } = await startFromRealFile();
  expect(await keysOf('kit', 'spade')).toEqual(['gear:1', 'gear:2']);
  expect(await keysOf('gear', '@tags:{Dig} @brand:fenwik @price:[20 30]')).toEqual(['gear:1']);
  expect(await keysOf('trails', '@marks:{blue} @km:[4 4] @start:[8.25 47 1 km]')).toEqual(['trail:2']);
});

test('it writes a definition with the bytes that Redis wrote', async () => {
  const real = readFileSync(REAL_FILE, 'latin1');
  const { dir, send } = await startFromRealFile();
  await send('SAVE');
  const recordOf = (file) => file.slice(file.indexOf('\xf7\x81'), file.indexOf('\xfe\x00\xfb'));
  expect(recordOf(real)).toContain('trails');
  expect(recordOf(readFileSync(join(dir, 'dump.rdb'), 'latin1'))).toBe(recordOf(real));
});

test('a file has no module data once the last index is gone', async () => {
  const { send, engine } = await start();
  for (const line of ['FT.CREATE i SCHEMA t TEXT', 'FT.DROPINDEX i', 'SAVE']) await send(line);
  await expect(start({ modules: 'none', dir: engine.config.values.dir })).resolves.toBeDefined();
});

const CHANGES = [
  'HSET k:1 t brook n 1',
  'FT.CREATE i PREFIX 1 k: STOPWORDS 1 x SCHEMA t TEXT v VECTOR SVS-VAMANA 6 TYPE INT8 DIM 2 DISTANCE_METRIC IP',
  'FT.ALTER i SCHEMA ADD n NUMERIC',
  'FT.ALIASADD old i',
  'FT.ALIASUPDATE live i',
  'FT.ALIASDEL old',
  'FT.SYNUPDATE i g brook creek',
  'FT.CREATE gone PREFIX 1 g: SCHEMA t TEXT',
  'HSET g:1 t x',
  'FT.DROPINDEX gone DD',
];

async function expectChanges({ send, keysOf, infoOf }) {
  expect(await send('FT._LIST')).toEqual(['i']);
  expect(await keysOf('live', 'creek @n:[1 1]')).toEqual(['k:1']);
  expect(await send('FT.ALIASDEL live x')).toHaveProperty('error');
  expect(await send('FT.INFO old')).toEqual({ error: 'old: no such index' });
  expect((await infoOf('i', 'attributes'))[1]).toContain('SVS-VAMANA');
  expect(await send('EXISTS g:1')).toBe(0);
}

test("the AOF gets each change under Redis's name for it, which a client cannot use", async () => {
  const server = await start({ appendonly: 'yes', appendfsync: 'no' });
  for (const line of CHANGES) await server.send(line);
  const again = await server.restart();
  await expectChanges(again);
  const folder = join(again.engine.config.values.dir, 'appendonlydir');
  const log = readFileSync(
    join(
      folder,
      readdirSync(folder).find((name) => name.endsWith('incr.aof')),
    ),
    'latin1',
  );
  expect(log.match(/_FT\.\w+|MULTI|\bDEL|EXEC/g).join(' ')).toBe(
    '_FT._CREATEIFNX _FT._ALTERIFNX _FT._ALIASADDIFNX _FT.ALIASUPDATE _FT._ALIASDELIFX _FT.SYNUPDATE ' +
      '_FT._CREATEIFNX MULTI DEL _FT._DROPINDEXIFX EXEC',
  );
  expect((await again.send('_FT._CREATEIFNX j SCHEMA t TEXT')).error).toMatch(/^ERR unknown command/);
});

test('a replica gets indexes from the snapshot and from the stream', async () => {
  const [primary, early, late] = [await start({ 'repl-diskless-sync-delay': 0 }), await start(), await start()];
  await early.call('REPLICAOF', '127.0.0.1', primary.port);
  await untilLinked(early);
  for (const line of CHANGES) await primary.send(line);
  await late.call('REPLICAOF', '127.0.0.1', primary.port);
  await untilLinked(late);
  await untilInStep(primary, early);
  await expectChanges(early);
  await expectChanges(late);
  await primary.send('PEXPIRE k:1 50000');
  await untilInStep(primary, late);
  late.clock.advance(100_000);
  expect(await late.keysOf('i', '*')).toEqual([]);
});

test('a large data set is indexed between commands, with the writes that come meanwhile', async () => {
  const { call, send, fill, infoOf, keysOf } = await start();
  await fill(10_100, "'n', n");
  const script = `redis.call('FT.CREATE', 'i', 'SCHEMA', 'n', 'NUMERIC') redis.call('DEL', 'k:1')
    redis.call('HSET', 'k:2', 'n', -1) return redis.call('FT.SEARCH', 'i', '*', 'LIMIT', 0, 0)`;
  expect(await call('EVAL', script, 0)).toEqual([1]);
  await expect.poll(() => infoOf('i', 'indexing'), { timeout: 30_000 }).toBe(0);
  expect(await infoOf('i', 'num_docs')).toBe(10_099);
  expect(await keysOf('i', '@n:[-1 3]')).toEqual(['k:2', 'k:3']);
  // The narrow condition leads, so the broad one is never listed.
  const [, [, [shard]]] = await call('FT.PROFILE', 'i', 'SEARCH', 'QUERY', '@n:[0 inf] @n:[11 20]');
  expect(shard.at(-1)).toEqual(['Type', 'INTERSECT', 'Counter', 10, 'Size', 10]);
  await send('CONFIG SET search-on-timeout fail');
  const slow = Array.from({ length: 300 }, (_, at) => `-@n:[-${at + 2} -2]`).join(' ');
  expect(await call('FT.SEARCH', 'i', slow, 'TIMEOUT', 1, 'DIALECT', 2)).toEqual({
    error: 'Timeout limit was reached',
  });
}, 60_000);

test('an index counts toward maxmemory, and loses the keys that are evicted', async () => {
  const { send, fill, engine, infoOf } = await start({ 'maxmemory-policy': 'allkeys-lru' });
  await fill(500, "'t', 'word' .. n");
  await send('FT.CREATE i SCHEMA t TEXT');
  const indexed = engine.keyspace.usedBytes;
  const bytesOfIndex = async () => Number(await infoOf('i', 'total_index_memory_sz_mb')) * 2 ** 20;
  await send(`CONFIG SET maxmemory ${indexed - Math.floor((await bytesOfIndex()) / 2)}`);
  const left = await send('DBSIZE');
  expect(left).toBeGreaterThan(200);
  expect(left).toBeLessThan(400);
  expect(await infoOf('i', 'num_docs')).toBe(left);
  const withoutIndex = engine.keyspace.usedBytes - (await bytesOfIndex());
  await send('FT.DROPINDEX i');
  expect(engine.keyspace.usedBytes).toBe(withoutIndex);
});

test('only database 0 is indexed, also after MOVE and SWAPDB', async () => {
  const { send, keysOf } = await start();
  for (const line of ['FT.CREATE i SCHEMA t TEXT', 'HSET a t x', 'HSET b t x', 'MOVE b 1']) await send(line);
  expect(await keysOf('i', 'x')).toEqual(['a']);
  await send('SWAPDB 0 1');
  expect(await keysOf('i', 'x')).toEqual(['b']);
  for (const line of ['SELECT 1', 'HSET c t x', 'FLUSHDB']) await send(line);
  expect(await keysOf('i', 'x')).toEqual(['b']);
});

test('a TEMPORARY index goes with its keys once it is left unused', async () => {
  const { send, clock, engine } = await start();
  await send('FT.CREATE i TEMPORARY 60 SCHEMA t TEXT');
  const namesAfter = (seconds) => {
    clock.advance(seconds * 1000);
    engine.hooks.tick.run();
    return send('FT._LIST');
  };
  for (const use of ['HSET a t x', 'FT.SEARCH i x', 'HSET b t x']) {
    await send(use);
    expect(await namesAfter(40), use).toEqual(['i']);
  }
  expect(await namesAfter(21)).toEqual([]);
  expect(await send('DBSIZE')).toBe(0);
});

test('a user reaches only the indexes whose keys they may read', async () => {
  const { send, keysOf } = await start();
  for (const name of ['a', 'b', 'c']) await send(`FT.CREATE ${name} PREFIX 1 ${name}: SCHEMA t TEXT`);
  for (const line of ['HSET a:1 t x', 'ACL SETUSER u on >p +@all %R~a:* %W~b:* ~c:', 'AUTH u p']) await send(line);
  expect(await keysOf('a', 'x')).toEqual(['a:1']);
  for (const line of ['FT.SEARCH b x', 'FT.SEARCH c x', 'FT.INFO b', 'FT.TAGVALS b t', 'FT.DROPINDEX a DD']) {
    expect((await send(line)).error, line).toMatch(/^NOPERM/);
  }
});

test('without emulate, a missing index has the texts that libraries look for', async () => {
  const { send } = await start();
  expect(await send('FT.DROPINDEX x')).toEqual({ error: 'Unknown index name' });
  expect((await send('FT.SEARCH x *')).error).toMatch(/(?=No such index x).*no such index/);
  expect((await send('FT.HYBRID x')).error).toMatch(/does not support FT.HYBRID/);
});

test('a query that is too long or too deep is refused', async () => {
  const { send, call } = await start();
  await send('FT.CREATE i SCHEMA t TEXT');
  for (const opening of ['(', '-', '~', '@t:']) {
    expect((await call('FT.SEARCH', 'i', `${opening.repeat(5000)}x`)).error).toMatch(
      /nested more than 128 deep at offset/,
    );
  }
  expect((await call('FT.SEARCH', 'i', 'x'.repeat(2 ** 20 + 1))).error).toMatch(/longer than/);
});

test('a Chinese query is split into words as its documents are', async () => {
  const { send, call, keysOf } = await start();
  const bytesOf = (text) => Buffer.from(text).toString('latin1');
  await send('FT.CREATE i LANGUAGE chinese SCHEMA t TEXT');
  await call('HSET', 'k', 't', bytesOf('我喜欢编程'));
  expect(await keysOf('i', bytesOf('编程'))).toEqual(['k']);
  expect(await keysOf('i', bytesOf('程编'))).toEqual([]);
  expect([await send('FT.DEL i k'), await send('FT.DEL i k'), await send('DBSIZE')]).toEqual([1, 0, 0]);
});

test('a shape query visits only the shapes near it, and finds a wide one that starts far away', async () => {
  const { call, send, fill, keysOf } = await start();
  await send('FT.CREATE i SCHEMA s GEOSHAPE FLAT');
  await fill(1000, "'s', 'POINT(' .. n .. ' 1)'");
  await call('HSET', 'wide', 's', 'POLYGON((0 0, 2000 0, 2000 2, 0 2, 0 0))');
  const area = ['PARAMS', 2, 'a', 'POLYGON((499.5 0.5, 501.5 0.5, 501.5 1.5, 499.5 1.5, 499.5 0.5))'];
  expect(await keysOf('i', '@s:[INTERSECTS $a]', ...area)).toEqual(['k:500', 'k:501', 'wide']);
  expect(await keysOf('i', '@s:[WITHIN $a]', ...area)).toEqual(['k:500', 'k:501']);
  expect(await keysOf('i', '@s:[CONTAINS $a]', ...area)).toEqual(['wide']);
  await send('DEL k:500');
  const [, [, [shard]]] = await call('FT.PROFILE', 'i', 'SEARCH', 'QUERY', '@s:[WITHIN $a]', ...area, 'DIALECT', 2);
  const figures = shard.flat(Infinity);
  expect(['Size', 'Counter'].map((name) => figures[figures.indexOf(name) + 1])).toEqual([2, 1]);
});

test.each([
  ['@g:{"new y"*}', ['a']],
  ['@g:{*"@x.org"}', ['b']],
  ["@g:{*'w yo'* | *'a@x'*}", ['a', 'b']],
  ['"kett"*', ['a']],
])('a prefix, suffix or infix may be quoted: %s', async (query, keys) => {
  const { call } = await startTestServer();
  await call('FT.CREATE', 'i', 'SCHEMA', 'g', 'TAG', 't', 'TEXT');
  await call('HSET', 'a', 'g', 'New York', 't', 'kettle');
  await call('HSET', 'b', 'g', 'ada@x.org', 't', 'pot');
  expect((await call('FT.SEARCH', 'i', query, 'NOCONTENT', 'DIALECT', 2)).slice(1).sort()).toEqual(keys);
});
