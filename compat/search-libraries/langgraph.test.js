import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Annotation, Command, END, interrupt, START, StateGraph } from '@langchain/langgraph';
import { RedisSaver } from '@langchain/langgraph-checkpoint-redis';
import { ShallowRedisSaver } from '@langchain/langgraph-checkpoint-redis/shallow';
import { RedisStore } from '@langchain/langgraph-checkpoint-redis/store';
import { embeddings, start } from './support.js';

const State = Annotation.Root({ steps: Annotation({ reducer: (all, more) => [...all, ...more], default: () => [] }) });

const graphWith = (checkpointer) =>
  new StateGraph(State)
    .addNode('draft', () => ({ steps: ['draft'] }))
    .addNode('review', () => ({ steps: [interrupt('approve?')] }))
    .addEdge(START, 'draft')
    .addEdge('draft', 'review')
    .addEdge('review', END)
    .compile({ checkpointer });

const thread = (id) => ({ configurable: { thread_id: id }, durability: 'sync' });

async function stepsOf(checkpoints) {
  const steps = [];
  for await (const { metadata } of checkpoints) steps.push(metadata.step);
  return steps.sort();
}

for (const Saver of [RedisSaver, ShallowRedisSaver]) {
  test(`an interrupted graph resumes from ${Saver.name} on a new connection`, async (context) => {
    const { server, closing } = await start(context);
    const [first, second] = [await Saver.fromUrl(server.url), await Saver.fromUrl(server.url)];
    closing(() => Promise.all([first.end(), second.end()]));
    await graphWith(first).invoke({ steps: ['start'] }, thread('order-1'));
    await graphWith(first).invoke({ steps: ['other'] }, thread('order-2'));

    const graph = graphWith(second);
    assert.deepEqual((await graph.getState(thread('order-1'))).next, ['review']);
    const { steps } = await graph.invoke(new Command({ resume: 'approved' }), thread('order-1'));
    assert.deepEqual(steps, ['start', 'draft', 'approved']);
    const history = await stepsOf(graph.getStateHistory(thread('order-1')));
    // The shallow saver rewrites its one document from two tasks at once, so either of the last steps may be in it.
    if (Saver === ShallowRedisSaver) assert.equal(history.length, 1);
    else assert.deepEqual(history, [-1, 0, 1, 2]);
    const ofAllThreads = await stepsOf(second.list(undefined, { filter: { step: 1, source: 'loop' } }));
    assert.ok(ofAllThreads.length > 0 && ofAllThreads.every((step) => step === 1));

    await second.deleteThread('order-1');
    assert.deepEqual(await stepsOf(graph.getStateHistory(thread('order-1'))), []);
    assert.deepEqual((await graph.getState(thread('order-2'))).values.steps, ['other', 'draft']);
  });
}

test("LangGraph's store finds memories by key, by filter and by meaning", async (context) => {
  const { server, closing } = await start(context);
  const index = { dims: embeddings.dimensions, embed: embeddings, fields: ['text'] };
  const store = await RedisStore.fromConnString(server.url, { index });
  closing(() => store.close());
  await store.put(['users', 'first'], 'hobby', { text: 'bakes bread', rank: 1 });
  await store.put(['users', 'first'], 'job', { text: 'measures the tide', rank: 2 });
  await store.put(['teams', 'night'], 'job', { text: 'watches the moon', rank: 3 });
  const keys = async (options) => (await store.search(['users'], options)).map(({ key }) => key);

  assert.deepEqual((await store.get(['users', 'first'], 'job')).value, { text: 'measures the tide', rank: 2 });
  assert.deepEqual(await keys({ filter: { rank: { $gt: 1 } } }), ['job']);
  assert.deepEqual(await keys({ query: 'bread', limit: 1 }), ['hobby']);
  assert.deepEqual(await store.listNamespaces({ prefix: ['teams'] }), [['teams', 'night']]);
  await store.delete(['users', 'first'], 'hobby');
  assert.deepEqual(await keys({}), ['job']);
});
