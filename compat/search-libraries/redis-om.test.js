import assert from 'node:assert/strict';
import { test } from 'node:test';
import { EntityId, Repository, Schema } from 'redis-om';
import { start } from './support.js';

const FIELDS = {
  name: { type: 'string' },
  about: { type: 'text' },
  km: { type: 'number', sortable: true },
  open: { type: 'boolean' },
  marks: { type: 'string[]' },
  checked: { type: 'date', sortable: true },
  start: { type: 'point' },
};

const TRAILS = [
  ['Ridge walk', 'steep paths with long views', 12.5, true, ['red', 'white'], '2024-05-01', 7.5],
  ['Lake-side loop', 'a flat path round the water', 4, true, ['blue'], '2023-01-01', 7.51],
  ['Old mine', 'closed for repairs', 8, false, ['red'], '2022-01-01', 9],
].map(([name, about, km, open, marks, checked, longitude]) => ({
  ...{ name, about, km, open, marks },
  checked: new Date(checked),
  start: { longitude, latitude: 46.5 },
}));

for (const dataStructure of ['JSON', 'HASH']) {
  test(`redis-om saves and finds entities as ${dataStructure}`, async (context) => {
    const { server, client } = await start(context);
    const trails = new Repository(new Schema('trail', FIELDS, { dataStructure }), client);
    await trails.dropIndex();
    await trails.createIndex();
    await trails.createIndex();
    const saved = await Promise.all(TRAILS.map((trail) => trails.save(trail)));
    const names = async (search) => (await search.sortBy('km').return.all()).map(({ name }) => name);
    const where = (field) => trails.search().where(field);

    assert.deepEqual(await where('name').equals('Lake-side loop').return.all(), [saved[1]]);
    assert.deepEqual(await names(where('about').matches('path')), ['Lake-side loop', 'Ridge walk']);
    assert.deepEqual(await names(where('about').matchesExactly('long views')), ['Ridge walk']);
    assert.deepEqual(await names(where('km').between(5, 10).or('km').gt(12)), ['Old mine', 'Ridge walk']);
    assert.deepEqual(await names(where('marks').contains('red').and('open').is.true()), ['Ridge walk']);
    assert.deepEqual(await names(where('marks').does.not.contain('red')), ['Lake-side loop']);
    assert.deepEqual(await names(where('checked').before(new Date('2022-06-01'))), ['Old mine']);
    const nearby = where('start').inRadius((circle) => circle.origin(7.5, 46.5).radius(5).kilometers);
    assert.deepEqual(await names(nearby), ['Lake-side loop', 'Ridge walk']);
    assert.equal((await trails.search().return.max('km')).name, 'Ridge walk');

    await trails.remove(saved[0][EntityId]);
    await trails.expire(saved[1][EntityId], 60);
    assert.equal(await trails.search().return.count(), 2);
    server.clock.advance(61_000);
    assert.deepEqual(await trails.search().return.allIds(), [saved[2][EntityId]]);
  });
}
