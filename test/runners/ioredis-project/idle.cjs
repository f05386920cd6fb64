// Ends by itself although no client is closed, but not before its blocking command has timed out.
const Redis = require('respite-server/ioredis');

const redis = new Redis();
redis.duplicate().subscribe('news');
redis.duplicate().blpop('queue', 0);
redis
  .set('k', 'v', 'EX', 3600)
  .then(() => redis.blpop('queue', 0.01))
  .then((reply) =>
    console.log(
      JSON.stringify({ reply, sockets: process.getActiveResourcesInfo().filter((name) => name.startsWith('TCP')) }),
    ),
  );
