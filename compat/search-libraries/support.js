import { createClient } from 'redis';
import { startServer } from '../../dist/index.mjs';

/** A server and a client for one test. `closing` names what must be closed before they are. */
export async function start(context) {
  const server = await startServer();
  const client = await createClient({ url: server.url }).connect();
  const closers = [() => server.stop(), () => client.quit()];
  context.after(async () => {
    for (const close of closers.reverse()) await close();
  });
  return { server, client, closing: (close) => closers.push(close) };
}

const TOPICS = ['tide', 'moon', 'bread'];
const embed = (text) => [...TOPICS.map((topic) => Number(text.includes(topic))), 0.01];

/** Stands in for a model: a text's vector says which topics it names. */
export const embeddings = {
  dimensions: TOPICS.length + 1,
  embedQuery: async (text) => embed(text),
  embedDocuments: async (texts) => texts.map(embed),
};
