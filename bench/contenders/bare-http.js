// The least that a server on node:http can do for a request: it reads the body, and sends a reply that it has ready.
import { createServer } from 'node:http';

const reply = Buffer.from(process.argv[2]);
const headers = { 'Content-Type': 'application/json', 'Content-Length': reply.length };

const server = createServer((request, response) => {
  request.on('end', () => response.writeHead(200, headers).end(reply)).resume();
});
server.listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('disconnect', () => process.exit());
