import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { connect } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import { monotonicMs } from '../../src/base/timers.ts';
import { HttpToken } from '../../src/engine/acl/http-token.ts';
import { Clients } from '../../src/server/clients.ts';
import { startTestServer } from '../support/test-server.ts';

export const poll = (read) => expect.poll(read, { interval: 2, timeout: 15_000 });

/** A test server with the HTTP port. `send` uses one kept connection at a time, and can set any header. */
export async function startHttpServer(settings = {}) {
  const server = await startTestServer(settings, { freePorts: ['port', 'http-port'] });
  const { engine } = server;
  const httpPort = engine.config.values['http-port'];
  const token = engine.service(HttpToken).value;
  const agent = new Agent({ keepAlive: true });
  onTestFinished(() => agent.destroy());

  /** Resolves once the headers have come. A header that is `undefined` is left out. */
  async function open(path, body = undefined, { method = 'POST', ...given } = {}) {
    const all = Object.entries({ authorization: `Bearer ${token}`, ...given });
    const headers = Object.fromEntries(all.filter(([, value]) => value !== undefined));
    const outgoing = request({ host: '127.0.0.1', port: httpPort, path, method, headers, agent });
    const [response] = await once(outgoing.end(Array.isArray(body) ? JSON.stringify(body) : body), 'response');
    outgoing.on('error', () => {});
    return response;
  }

  async function send(...args) {
    const response = await open(...args);
    const bytes = Buffer.concat(await response.toArray());
    const { statusCode: status, headers } = response;
    const json = headers['content-type']?.includes('json') && bytes.length > 0 ? JSON.parse(String(bytes)) : undefined;
    return { status, headers, bytes, text: String(bytes), json };
  }

  const collect = (source) => {
    const seen = { source, text: '', closed: false };
    source.setEncoding('utf8').on('error', () => {});
    source.on('data', (text) => Object.assign(seen, { text: seen.text + text }));
    source.on('close', () => Object.assign(seen, { closed: true }));
    return seen;
  };

  /** Sends bytes as they are, and resolves once the server has read some of them. */
  async function sendRaw(text) {
    const socket = connect(httpPort, '127.0.0.1');
    onTestFinished(() => void socket.destroy());
    await once(socket, 'connect');
    const seen = collect(socket);
    const { localPort } = socket;
    socket.write(text);
    const isRead = (own) => own.remotePort === localPort && own.bytesRead >= Math.min(text.length, 1024);
    await poll(() => seen.closed || [...connections().keys()].some(isRead)).toBe(true);
    return seen;
  }

  const connections = () => engine.service(Clients).http.connections;
  return {
    ...{ ...server, httpPort, token, open, send, sendRaw },
    json: async (...args) => (await send(...args)).json,
    stream: async (path) => collect(await open(path)),
    head: (path, more = '') =>
      `POST ${path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer ${token}\r\n${more}\r\n`,
    /** The port's deadlines are in real time. This has it look at them as it would after so many seconds. */
    inspectAfter(seconds) {
      for (const connection of connections().values()) connection.inspect(monotonicMs() + 1000 * seconds);
    },
  };
}
