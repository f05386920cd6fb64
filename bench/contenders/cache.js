import assert from 'node:assert';

const { contender, keys: keyCount, operations, port } = JSON.parse(process.argv[2]);
const TTL_MS = 3_600_000;
const VALUE = 'v'.repeat(64);
const FILL_BATCH = 10_000;

const CONTENDERS = {
  async Respite() {
    const { Cache } = await import('respite-server');
    return new Cache({ maxKeys: keyCount, defaultTtlMs: TTL_MS });
  },
  async 'lru-cache'() {
    const { LRUCache } = await import('lru-cache');
    return new LRUCache({ max: keyCount, ttl: TTL_MS });
  },
  async ioredis() {
    const { Redis } = await import('ioredis');
    const redis = new Redis(port, '127.0.0.1');
    return { get: (key) => redis.get(key), set: (key, value) => redis.set(key, value, 'PX', TTL_MS), redis };
  },
};

const cache = await CONTENDERS[contender]();
const keys = Array.from({ length: keyCount }, (_, n) => `key:${n}`);
/** The same scattered keys for every contender. */
const keyAt = (n) => keys[(Math.imul(n ^ (n >>> 7), 0x9e3779b1) >>> 0) % keyCount];
const isWrite = (n) => n % 5 === 4;
const operate = (n) => (isWrite(n) ? cache.set(keyAt(n), VALUE) : cache.get(keyAt(n)));

/** Returns how many reads were right. With `durations` it times each call, which slows the whole. */
function runSync(durations) {
  let hits = 0;
  for (let n = 0; n < operations; n++) {
    const began = durations ? performance.now() : 0;
    if (operate(n) === VALUE) hits++;
    if (durations) durations[n] = performance.now() - began;
  }
  return hits;
}

async function runAsync(durations) {
  let hits = 0;
  for (let n = 0; n < operations; n++) {
    const began = performance.now();
    if ((await operate(n)) === VALUE) hits++;
    if (durations) durations[n] = performance.now() - began;
  }
  return hits;
}

for (let at = 0; at < keyCount; at += FILL_BATCH)
  await Promise.all(keys.slice(at, at + FILL_BATCH).map((key) => cache.set(key, VALUE)));

const run = cache.redis ? runAsync : runSync;
await run();
const began = performance.now();
const hits = await run();
const seconds = (performance.now() - began) / 1000;
assert.equal(hits, operations - Math.floor(operations / 5));
const durations = new Float64Array(operations);
await run(durations);
cache.redis?.disconnect();

const p95 = durations.sort()[Math.ceil(operations * 0.95) - 1];
console.log(JSON.stringify({ perSecond: Math.round(operations / seconds), p95Microseconds: p95 * 1000 }));
