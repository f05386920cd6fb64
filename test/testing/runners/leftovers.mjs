// Prints what a busy server leaves behind once it has stopped.
import { createHook } from 'node:async_hooks';
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { startServer } from 'respite-server';

// Node opens its own pipe on first use, and closing any socket is such a use.
process.stderr.write('');
const live = new Map();
const listeners = () => process.eventNames().reduce((sum, name) => sum + process.listenerCount(name), 0);
const listenersBefore = listeners();
const hook = createHook({
  init: (id, type) => /^(Timeout|Immediate|TCP.*WRAP|PIPE.*WRAP)$/.test(type) && live.set(id, type),
  destroy: (id) => live.delete(id),
}).enable();

const server = await startServer({ linePort: 0 });
await server.restart();
server.faults.add({ command: 'GET', delayMs: 1_000_000 });
const requests = ['BLPOP q 1000', 'GET k', 'SUBSCRIBE c', 'MONITOR', 'SET k v EX 1000'];
const sockets = requests.map((request) => {
  const socket = connect(server.port, server.host).resume();
  socket.write(`${request}\r\n`);
  return once(socket, 'close').catch(() => {});
});
while (server.commands.list().length < requests.length) await setTimeout(1);
await server.call('CLIENT', 'PAUSE', 1_000_000);
const whileRunning = live.size;
await server.stop();
await Promise.all(sockets);
// The ends of resources are reported in later turns of the event loop.
for (let turn = 0; turn < 3; turn++) await setTimeout(1);
const left = [...live.values()];
hook.disable();
// The last is the timer that this code runs in.
left.pop();
console.log(JSON.stringify({ whileRunning, left, listeners: listeners() - listenersBefore }));
