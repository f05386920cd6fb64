import { describe, expect, test } from 'vitest';
import { Slice } from '../../src/bytes/slice.ts';
import { VALUE_TYPES } from '../../src/types/index.ts';
import { untilInfo, untilInStep, untilLinked } from '../replication/support.ts';
import { MODULE_TYPES } from '../support/modules.ts';
import { startTestServer } from '../support/test-server.ts';
import { SAMPLES, SHAPES } from './samples.ts';
import { fill, packAll } from './shapes.ts';
import { tallySample } from './tally.ts';

/** The notification classes of all types, that of modules included. */
const TYPE_CLASSES = [...new Set(['d', ...SAMPLES.map(({ notification }) => notification?.letter ?? 'd')])].join('');
/** A digest takes several hashes a member, which is slow for the largest shapes. */
const MAX_DIGESTED_BYTES = 32 * 1024;

test('every type has one sample in test/types/samples', () => {
  const registered = ['string', ...[...VALUE_TYPES, ...MODULE_TYPES].map(({ name }) => name)];
  expect(SAMPLES.map(({ type }) => type).sort()).toEqual(registered.sort());
});

test('every sample has shapes whose memory is weighed, each under a name of its own', () => {
  expect(SAMPLES.filter(({ shapes = {} }) => Object.keys(shapes).length === 0)).toEqual([]);
  expect(SAMPLES.flatMap(({ shapes }) => Object.keys(shapes))).toEqual(Object.keys(SHAPES));
});

describe.each([...SAMPLES, tallySample].map((sample) => [sample.type, sample]))('%s', (type, sample) => {
  async function start(settings = {}) {
    const server = await startTestServer(
      { 'enable-debug-command': 'yes', ...settings },
      { extension: sample.extension },
    );
    const { call, client, engine } = server;
    const digestOf = async (key) => (await call('DEBUG', 'DIGEST-VALUE', key))[0];
    return {
      ...server,
      digestOf,
      async create(key) {
        for (const request of sample.create(key)) expect((await call(...request))?.error).toBeUndefined();
      },
      /** For a type that refuses COPY, it checks that, and copies through a payload. */
      async copy(from, to) {
        const reply = await call('COPY', from, to);
        expect(reply, from).toEqual(sample.refusesCopy ? { error: 'ERR not supported for this module key' } : 1);
        if (sample.refusesCopy) await call('RESTORE', to, 0, await call('DUMP', from));
      },
      async expectSampleAt(key) {
        expect(await call('TYPE', key)).toBe(type);
        expect(await digestOf(key)).toBe(sample.digest);
        expect(await client.call(...sample.read(key))).toEqual(sample.content);
      },
      restart: async () => {
        await server.server.stop();
        return start({ ...settings, dir: engine.config.values.dir });
      },
    };
  }

  async function startWithSample(settings) {
    const server = await start(settings);
    await server.create('k');
    return server;
  }

  test('is described by TYPE, SCAN, OBJECT, MEMORY USAGE and the digest', async () => {
    const { call, expectSampleAt } = await startWithSample();
    await expectSampleAt('k');
    expect(await call('OBJECT', 'ENCODING', 'k')).toBe(sample.encoding);
    expect(await call('MEMORY', 'USAGE', 'k')).toBeGreaterThan(0);
    await call(type === 'string' ? 'SADD' : 'SET', 'other', 1);
    for (const name of [type, type.toUpperCase()]) expect(await call('SCAN', 0, 'TYPE', name)).toEqual(['0', ['k']]);
    expect((await call(...sample.change('other'))).error).toMatch(sample.wrongType ?? /^WRONGTYPE/);
  });

  test('survives DUMP and RESTORE', async () => {
    const { call, expectSampleAt } = await startWithSample();
    expect(await call('RESTORE', 'restored', 0, await call('DUMP', 'k'))).toBe('OK');
    await expectSampleAt('restored');
    expect(await call('OBJECT', 'ENCODING', 'restored')).toBe(sample.encoding);
  });

  test('survives COPY, RENAME and MOVE, and a copy is its own value', async () => {
    const { call, copy, digestOf, expectSampleAt } = await startWithSample();
    await copy('k', 'copy');
    await call(...sample.change('k'));
    expect(await digestOf('k')).not.toBe(sample.digest);
    await call('RENAME', 'copy', 'renamed');
    await call('MOVE', 'renamed', 1);
    expect(await call('KEYS', '*')).toEqual(['k']);
    await call('SELECT', 1);
    await expectSampleAt('renamed');
  });

  test('survives packing, and so does a change after it', async () => {
    const { call, client, engine, digestOf, expectSampleAt } = await startWithSample();
    await packAll(client);
    const { databases, state } = engine.keyspace;
    expect(state.storage.objectOf(databases[0].keys.findEvenIfExpired(Slice.from('k')))).toBeUndefined();
    await expectSampleAt('k');
    await call(...sample.change('k'));
    const changed = await digestOf('k');
    await packAll(client);
    expect(await digestOf('k')).toBe(changed);
  });

  test('survives a restart from an RDB file', async () => {
    const { call, restart } = await startWithSample();
    await call('SAVE');
    await (await restart()).expectSampleAt('k');
  });

  test('survives a restart from the AOF, before and after a rewrite', async () => {
    const replayed = await (await startWithSample({ appendonly: 'yes', appendfsync: 'no' })).restart();
    await replayed.expectSampleAt('k');
    expect(await replayed.call('BGREWRITEAOF')).toMatch(/started/);
    await untilInfo(replayed, { aof_rewrite_in_progress: '0', aof_last_bgrewrite_status: 'ok' });
    await (await replayed.restart()).expectSampleAt('k');
  });

  test('reaches a replica, in the snapshot and in the stream of commands', async () => {
    const primary = await startWithSample();
    const replica = await start({ replicaof: `127.0.0.1 ${primary.port}` });
    await untilLinked(replica);
    await primary.create('later');
    await untilInStep(primary, replica);
    await replica.expectSampleAt('k');
    await replica.expectSampleAt('later');
  });

  test('expires and is evicted, and gives its memory back', async () => {
    const { call, clock, create, engine } = await start({ 'maxmemory-policy': 'allkeys-lru' });
    const empty = engine.keyspace.usedBytes;
    await create('expiring');
    await create('evicted');
    expect(engine.keyspace.usedBytes).toBeGreaterThan(empty);
    await call('PEXPIRE', 'expiring', 100);
    clock.advance(101);
    expect(await call('KEYS', '*')).toEqual(['evicted']);
    await call('CONFIG', 'SET', 'maxmemory', 1);
    await untilInfo({ call }, { expired_keys: '1', evicted_keys: '1' });
    expect(await call('DBSIZE')).toBe(0);
    expect(engine.keyspace.usedBytes).toBe(empty);
  });

  test.runIf(sample.notification)('is announced in its notification class, and in no other', async () => {
    const { letter, event } = sample.notification;
    const { call, connect, create } = await startWithSample();
    await create('unheard');
    const subscriber = await connect();
    await subscriber.call('PSUBSCRIBE', '__keyspace@0__:*');
    await call('CONFIG', 'SET', 'notify-keyspace-events', `K${TYPE_CLASSES.replace(letter, '')}`);
    await call(...sample.change('unheard'));
    await call('CONFIG', 'SET', 'notify-keyspace-events', `K${letter}`);
    await call(...sample.change('k'));
    expect((await subscriber.read()).slice(2)).toEqual(['__keyspace@0__:k', event]);
  });

  test('keeps its smaller shapes through packing, COPY and a reload', async () => {
    const { call, client, copy, digestOf } = await start();
    const digests = {};
    for (const [name, shape] of Object.entries(sample.shapes)) {
      await fill(client, shape, name, 1);
      if ((await call('MEMORY', 'USAGE', `${name}:0`)) > MAX_DIGESTED_BYTES) await call('DEL', `${name}:0`);
      else digests[name] = await digestOf(`${name}:0`);
    }
    expect(digests).not.toEqual({});
    await packAll(client);
    for (const name in digests) await copy(`${name}:0`, name);
    expect(await call('DEBUG', 'RELOAD')).toBe('OK');
    for (const name in digests) expect(await digestOf(name), name).toBe(digests[name]);
  });
});
