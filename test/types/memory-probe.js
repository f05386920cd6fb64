// A server in a process of its own. It sends its port, and then answers each message with its real memory.
import { setTimeout } from 'node:timers/promises';
import { getHeapSpaceStatistics } from 'node:v8';
import { startServer } from '../../dist/index.mjs';

const server = await startServer({ recordCommands: 0 });

process.on('message', async () => {
  // Buffers are freed in the background after a collection, and the next collection waits for that.
  for (let i = 0; i < 2; i++) {
    globalThis.gc();
    await setTimeout(1);
  }
  const dataSpaces = getHeapSpaceStatistics().filter((space) => !space.space_name.startsWith('code'));
  process.send(dataSpaces.reduce((sum, space) => sum + space.space_used_size, process.memoryUsage().arrayBuffers));
});
process.on('disconnect', () => process.exit());
process.send(server.port);
