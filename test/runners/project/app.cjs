// An application that connects while it is imported, and never closes a client. Its own Redis is run.mjs's decoy.
const { Redis } = require('ioredis');
const { createClient } = require('redis');

const port = Number(process.env.DECOY_PORT);
exports.ioredis = new Redis(port, 'localhost');
exports.nodeRedis = createClient({ socket: { host: '127.0.0.1', port } });
exports.connected = exports.nodeRedis.connect();
exports.byVariables = new Redis(Number(process.env.REDIS_PORT), process.env.REDIS_HOST);
new Redis(process.env.REDIS_URL).blpop('never', 3600);
