import type { IncomingMessage, ServerResponse } from 'node:http';

export function serveConsole(_request: IncomingMessage, response: ServerResponse): void {
  response.writeHead(404, { 'Content-Type': 'text/plain' }).end('This build has no console.\n');
}
