import type { IncomingMessage, ServerResponse } from 'node:http';
import type { FileName } from './files.ts';
import * as lazyFiles from './files.ts';

const ROUTES = new Map<string, readonly [file: FileName, type: string]>([
  ['/console', ['index.html', 'text/html']],
  ['/console/', ['index.html', 'text/html']],
  ['/console/icon.svg', ['icon.svg', 'image/svg+xml']],
  ['/console/page.js', ['page.js', 'text/javascript']],
  ['/console/page.css', ['page.css', 'text/css']],
]);

/** The page loads only its own files and talks only to this port. With Trusted Types, no string can become markup. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join('; ');

const HEADERS = {
  'Content-Security-Policy': POLICY,
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
  // Another version of Respite may have this port tomorrow.
  'Cache-Control': 'no-store',
};

/** Answers GET and HEAD under `/console`. The files are the same for everyone and hold no data, so they need no token. */
export function serveConsole({ url = '' }: IncomingMessage, response: ServerResponse): void {
  const [file, type = 'text/plain'] = ROUTES.get(url.split('?')[0]) ?? [];
  const body = file ? lazyFiles.FILES[file]() : 'The console has no such file.\n';
  const about = { 'Content-Type': `${type}; charset=utf-8`, 'Content-Length': Buffer.byteLength(body) };
  response.writeHead(file ? 200 : 404, { ...HEADERS, ...about }).end(body);
}
