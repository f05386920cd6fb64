import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FluentRedisVectorStore, Num, RedisVectorStore, Tag } from '@langchain/redis';
import { embeddings, start } from './support.js';

const DOCUMENTS = [
  { pageContent: 'The moon pulls the tide', metadata: { shelf: 'science', year: 1990 } },
  { pageContent: 'A table of each tide', metadata: { shelf: 'sailing', year: 2020, note: 'for sailing clubs' } },
  { pageContent: 'How to bake bread', metadata: { shelf: 'cooking', year: 2021, note: 'for cooking schools' } },
];
const [MOON, TABLE, BREAD] = DOCUMENTS.map(({ pageContent }) => pageContent);
const texts = (documents) => documents.map(({ pageContent }) => pageContent);

test("LangChain's vector store finds the nearest documents", async (context) => {
  const { client } = await start(context);
  const store = await RedisVectorStore.fromDocuments(DOCUMENTS, embeddings, { redisClient: client, indexName: 'docs' });

  const [[nearest, distance], [second]] = await store.similaritySearchWithScore('moon and tide', 2);
  assert.deepEqual([nearest.pageContent, nearest.metadata, second.pageContent], [MOON, DOCUMENTS[0].metadata, TABLE]);
  assert.ok(Math.abs(distance) < 1e-6);
  assert.deepEqual(texts(await store.similaritySearch('moon and tide', 3, ['sailing', 'cooking'])), [TABLE, BREAD]);

  await store.addDocuments([{ pageContent: 'A full moon', metadata: {} }]);
  assert.deepEqual(texts(await store.asRetriever(1).invoke('moon')), ['A full moon']);
  assert.equal(await client.dbSize(), 4);
  await store.delete({ deleteAll: true });
  assert.deepEqual([await client.dbSize(), await store.checkIndexExists()], [0, false]);
});

test('its fluent form filters by tags and numbers first', async (context) => {
  const { client } = await start(context);
  const customSchema = [
    { name: 'shelf', type: 'tag' },
    { name: 'note', type: 'text' },
    { name: 'year', type: 'numeric' },
  ];
  const store = new FluentRedisVectorStore(embeddings, { redisClient: client, indexName: 'docs', customSchema });
  await store.addDocuments(DOCUMENTS);
  assert.deepEqual(texts(await store.similaritySearch('moon and tide', 3, Num('year').gt(2000))), [TABLE, BREAD]);
  const filter = Tag('shelf').eq('cooking').or(Num('year').lt(2000));
  assert.deepEqual(texts(await store.similaritySearch('bread', 3, filter)), [BREAD, MOON]);
});
