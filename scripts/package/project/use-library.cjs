const assert = require('node:assert');

module.exports = async function useLibrary({ startServer, Cache, RespiteError, ConfigurationError }, ring) {
  const server = await startServer();
  assert.equal(await server.call('EVAL', 'return 6 * 7', 0), 42);
  assert.equal(ring.ConfigurationError, ConfigurationError);
  assert.ok(ring.ReplicationError.prototype instanceof RespiteError);
  const nodes = new ring.Ring({ nodes: [server.url, new Cache()], replicationFactor: 2, minWrites: 2 });
  await nodes.set('k', 'v');
  assert.equal(await nodes.get('k'), 'v');
  await nodes.close();
  await server.stop();
};
