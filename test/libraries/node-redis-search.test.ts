import { expect, test } from 'vitest';
import { startForLibrary } from './support.ts';

const vector = (...numbers) => Buffer.from(Float32Array.from(numbers).buffer);

async function startShop() {
  const client = await (await startForLibrary()).nodeRedis();
  const schema = {
    name: 'TEXT',
    kind: 'TAG',
    price: { type: 'NUMERIC', SORTABLE: true },
    look: { type: 'VECTOR', ALGORITHM: 'HNSW', TYPE: 'FLOAT32', DIM: 2, DISTANCE_METRIC: 'L2' },
  };
  await client.ft.create('gear', schema, { PREFIX: 'gear:' });
  await client.hSet('gear:1', { name: 'Steel spades', kind: 'dig', price: 24, look: vector(1, 0) });
  await client.hSet('gear:2', { name: 'Snow shovel', kind: 'dig', price: 18, look: vector(0, 2) });
  await client.hSet('gear:3', { name: 'Steel shears', kind: 'cut', price: 30, look: vector(3, 3) });
  return client;
}

test('ft.search finds words, ranges and neighbours', async () => {
  const { ft } = await startShop();
  expect(await ft.search('gear', 'spade @price:[20 +inf]', { RETURN: 'name' })).toMatchObject({
    total: 1,
    documents: [{ id: 'gear:1', value: { name: 'Steel spades' } }],
  });
  const options = { PARAMS: { near: vector(0, 3) }, SORTBY: 'd', RETURN: 'd' };
  const { documents } = await ft.search('gear', '@kind:{dig}=>[KNN 2 @look $near AS d]', options);
  expect(documents.map(({ id, value }) => `${id} ${value.d}`)).toEqual(['gear:2 1', 'gear:1 10']);
});

test('ft.aggregate groups, and a cursor reads every row', async () => {
  const { ft } = await startShop();
  const STEPS = [
    { type: 'GROUPBY', properties: '@kind', REDUCE: { type: 'AVG', property: '@price', AS: 'mean' } },
    { type: 'APPLY', expression: 'format("%s: %s", upper(@kind), @mean)', AS: 'line' },
    { type: 'SORTBY', BY: { BY: '@mean', DIRECTION: 'DESC' } },
  ];
  expect((await ft.aggregate('gear', '*', { STEPS })).results.map(({ line }) => line)).toEqual(['CUT: 30', 'DIG: 21']);

  const first = await ft.aggregateWithCursor('gear', '*', { LOAD: '@price', COUNT: 2 });
  const second = await ft.cursorRead('gear', first.cursor);
  expect([...first.results, ...second.results].map(({ price }) => price)).toEqual(['24', '18', '30']);
  expect(second.cursor).toBe(0);
});

test('suggestions and spelling', async () => {
  const { ft } = await startShop();
  await ft.sugAdd('typed', 'Spade', 2, { PAYLOAD: 'gear:1' });
  expect(await ft.sugGetWithPayloads('typed', 'spo', { FUZZY: true })).toEqual([
    { suggestion: 'Spade', payload: 'gear:1' },
  ]);
  expect(await ft.spellCheck('gear', 'steal')).toEqual([
    { term: 'steal', suggestions: [{ suggestion: 'steel', score: 2 / 3 }] },
  ]);
});
