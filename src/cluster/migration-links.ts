import { connect, type Socket } from 'node:net';
import { loadTls } from '../base/built-ins.ts';
import type { Engine } from '../engine/engine.ts';
import { outgoingTlsOptions } from '../engine/tls-options.ts';
import { Args, type Word } from '../resp/args.ts';

const MAX_LINKS = 64;
const IDLE_MS = 10_000;
const MAX_REPLY_BYTES = 64 * 1024;
const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

/** A connection to MIGRATE's target, which answers each request with one line. */
export class MigrationLink {
  connected = false;
  timedOut = false;
  private partial = '';
  private awaited: { readonly count: number; readonly lines: string[]; finish(): void } | undefined = undefined;

  constructor(readonly socket: Socket) {
    socket.setNoDelay(true).setEncoding('latin1').unref();
    socket.on('connect', () => {
      this.connected = true;
    });
    socket.on('timeout', () => {
      this.timedOut = true;
      socket.destroy();
    });
    // A `close` follows every error.
    socket.on('error', () => {});
    socket.on('close', () => this.awaited?.finish());
    socket.on('data', (text: string) => this.receive(text));
  }

  /** The replies. There are fewer than requests if the link failed, or was silent for `timeoutMs`. */
  async exchange(requests: readonly (readonly Word[])[], timeoutMs: number): Promise<string[]> {
    const { socket } = this;
    const lines: string[] = [];
    if (socket.destroyed) return lines;
    socket.setTimeout(Math.min(timeoutMs, LONGEST_TIMEOUT_MS)).cork();
    for (const request of requests) this.send(request);
    socket.uncork();
    await new Promise<void>((finish) => {
      this.awaited = { count: requests.length, lines, finish };
    });
    this.awaited = undefined;
    socket.setTimeout(IDLE_MS);
    return lines;
  }

  private send(words: readonly Word[]): void {
    const { socket } = this;
    socket.write(`*${words.length}\r\n`);
    for (const word of Args.from(words).words) {
      socket.write(`$${word.length}\r\n`);
      socket.write(word.toBuffer());
      socket.write('\r\n');
    }
  }

  private receive(text: string): void {
    const { awaited } = this;
    const lines = (this.partial + text).split('\r\n');
    this.partial = lines.pop() as string;
    const unasked = !awaited || awaited.lines.length + lines.length > awaited.count;
    // Only a status or an error answers these requests, and anything else must not pass for success.
    const foreign = this.partial.length > MAX_REPLY_BYTES || lines.some((line) => !/^[+-]/.test(line));
    if (unasked || foreign) return void this.socket.destroy();
    for (const line of lines) awaited.lines.push(line);
    if (awaited.lines.length === awaited.count) awaited.finish();
  }
}

/** A service that keeps links open for a while, as moving a slot takes many a MIGRATE. */
export class MigrationLinks {
  private readonly links = new Map<string, MigrationLink>();

  constructor(private readonly engine: Engine) {}

  install(): void {
    const { hooks, info } = this.engine;
    info.add('Stats', () => ({ migrate_cached_sockets: this.links.size }));
    hooks.stopping.add(() => {
      for (const { socket } of this.links.values()) socket.destroy();
    });
  }

  to(host: string, port: number): MigrationLink {
    const { config } = this.engine;
    const name = `${host}:${port}`;
    const known = this.links.get(name);
    if (known?.socket.writable) return known;
    if (this.links.size >= MAX_LINKS) this.links.values().next().value?.socket.destroy();
    const link = new MigrationLink(
      config.values['tls-cluster']
        ? loadTls().connect({ host, port, ...outgoingTlsOptions(config) })
        : connect({ host, port }),
    );
    link.socket.on('close', () => this.links.get(name) === link && this.links.delete(name));
    this.links.set(name, link);
    return link;
  }
}
