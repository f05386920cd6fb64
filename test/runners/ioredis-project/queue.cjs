const assert = require('node:assert');

/** BullMQ is given only an address, so it loads ioredis itself. The job fails once, and is retried. */
module.exports = async function runQueue({ Queue, Worker }, { serverAt }) {
  const connection = { host: 'localhost', port: 1 };
  const server = serverAt(connection);
  const queue = new Queue('mail', { connection });
  const worker = new Worker('mail', async ({ attemptsMade }) => attemptsMade || assert.fail('not yet'), { connection });
  const event = (name) => new Promise((resolve) => worker.once(name, resolve));
  await Promise.all([queue.add('send', {}), event('failed')]).then(([job]) =>
    Promise.all([job.retry(), event('completed')]),
  );
  assert.equal(await server.call('ZCARD', 'bull:mail:completed'), 1);
  await Promise.all([worker.close(), queue.close()]);
};
