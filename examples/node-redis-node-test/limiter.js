import { createClient } from 'redis';

const { REDIS_URL } = process.env;
if (!REDIS_URL) throw new Error('REDIS_URL is not set');

// The client connects at import, and nothing ever closes it.
const redis = await createClient({ url: REDIS_URL }).connect();

/** Allows each user three requests a minute. */
export async function allow(user) {
  const key = `requests:${user}`;
  const [count] = await redis.multi().incr(key).expire(key, 60, 'NX').exec();
  return count <= 3;
}
