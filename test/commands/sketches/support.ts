import { Random } from '../../../src/base/random.ts';

export const seeded = () => new Random(Number(process.env.SEED ?? 1));

/** The bytes of a bulk reply. */
export const bytesOf = (reply) => Buffer.from(reply, 'latin1');

/** All of SCANDUMP's iterators and chunks, for `BF` or `CF`. */
export async function chunksOf(call, family, key) {
  const chunks = [];
  for (let chunk = await call(`${family}.SCANDUMP`, key, 0); chunk[0] !== 0; ) {
    chunks.push(chunk);
    chunk = await call(`${family}.SCANDUMP`, key, chunk[0]);
  }
  return chunks;
}
