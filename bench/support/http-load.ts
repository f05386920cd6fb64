import { connect } from 'node:net';
import { HOST } from '../../compat/servers/programs.ts';

export interface HttpLoad {
  /** Whole requests. Each client sends them in turn. */
  readonly requests: readonly string[];
  /** The body that each must be answered with. */
  readonly reply: string;
  readonly clients: number;
  /** How many requests a client sends before it waits for their responses. */
  readonly ahead: number;
}

const REPLY_TIMEOUT_MS = 10_000;
const END_OF_HEADERS = '\r\n\r\n';

/** Takes the whole responses off the start of `text`. Throws at one that is not `reply`. */
function takeResponses(text: string, reply: string): { count: number; rest: string } {
  for (let count = 0, at = 0; ; count++) {
    const headersEnd = text.indexOf(END_OF_HEADERS, at);
    const body = headersEnd + END_OF_HEADERS.length;
    if (headersEnd >= 0 && !reply.startsWith(text.slice(body, body + reply.length)))
      throw new Error(`the response was ${text.slice(at, body + 200)}`);
    if (headersEnd < 0 || text.length < body + reply.length) return { count, rest: text.slice(at) };
    at = body + reply.length;
  }
}

/** Node's own client is slower than the servers, so this writes prepared bytes. Returns the requests a second. */
export async function loadHttp(port: number, load: HttpLoad, seconds: number): Promise<number> {
  const { requests, reply, ahead } = load;
  const batches = requests.map((request) => Buffer.from(request.repeat(ahead)));
  const began = performance.now();
  const stopAt = began + 1000 * seconds;
  let sent = 0;

  function runClient(resolve: () => void, reject: (error: unknown) => void): void {
    let awaited = 0;
    let unread = '';
    const send = (): void => {
      if (performance.now() >= stopAt) return void socket.destroy().once('close', resolve);
      awaited = ahead;
      socket.write(batches[sent++ % batches.length]);
    };
    const socket = connect({ host: HOST, port, noDelay: true }, send).on('error', reject);
    socket.setTimeout(REPLY_TIMEOUT_MS, () => socket.destroy(new Error('a request got no response')));
    socket.on('end', () => reject(new Error('the server closed the connection')));
    socket.on('data', (bytes) => {
      try {
        const { count, rest } = takeResponses(unread + bytes.toString('latin1'), reply);
        unread = rest;
        awaited -= count;
        if (awaited === 0) send();
      } catch (error) {
        socket.destroy(error as Error);
      }
    });
  }

  await Promise.all(Array.from({ length: load.clients }, () => new Promise<void>(runClient)));
  return (1000 * sent * ahead) / (performance.now() - began);
}
