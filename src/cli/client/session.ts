import { setTimeout } from 'node:timers/promises';
import { Connection } from './connection.ts';
import { ConnectionFailure, Failure } from './failure.ts';
import type { Address, Options } from './options.ts';
import type { Printer } from './printer.ts';
import { type Reply, textOf, type Words } from './reply.ts';
import { nameOf, openSocket } from './socket.ts';
import { Subscriptions } from './subscriptions.ts';

const MAX_REDIRECTS = 16;
const REDIRECT = /^(MOVED|ASK) (\d+) (.*):(\d{1,5})$/;
/** The commands that answer with text for people. */
const REPORT =
  /^(info|lolwut|debug (htstats|htstats-key|client-eviction)|memory (doctor|malloc-stats)|cluster (nodes|info)|client (list|info)|latency (graph|doctor)|proxy info)( |$)/i;

const isReport = (words: Words): boolean => REPORT.test(`${words[0].slice(0, 20)} ${words[1]?.slice(0, 20)}`);

function credentialsOf({ user, password }: Options): Words | undefined {
  if (password === undefined) return undefined;
  return user === undefined ? [password] : [user, password];
}

/** What a new connection is given, so that it carries on where the last one ended. */
interface Settings {
  credentials?: Words;
  db: number;
  protocol: number;
}

/** A conversation with a server, over as many connections as it takes. */
export class Session {
  /** Commands come from lines, and not from the arguments. An error then ends nothing, and redirects are announced. */
  interactive = false;
  /** Ends whatever the session is waiting for. */
  interruption: AbortSignal | undefined = undefined;
  private address: Address;
  private connection: Connection | undefined = undefined;
  private settings: Settings;
  private subscriptions = new Subscriptions();
  /** The commands that wait for EXEC, while there is a transaction. */
  private queued: Words[] | undefined = undefined;
  private monitoring = false;

  constructor(
    readonly options: Options,
    readonly printer: Printer,
  ) {
    const { host, port, path, db, protocol = 2 } = options;
    this.address = { host, port, path };
    this.settings = { credentials: credentialsOf(options), db, protocol };
  }

  get subscribed(): boolean {
    return this.subscriptions.any;
  }

  /** Whether a command of the client's own would be run, and disturb nothing. */
  get isIdle(): boolean {
    return this.connection !== undefined && !this.queued && !this.subscribed;
  }

  get prompt(): string {
    if (!this.connection) return 'not connected> ';
    const db = this.settings.db === 0 ? '' : `[${this.settings.db}]`;
    return `${nameOf(this.address)}${db}${this.queued ? '(TX)' : ''}${this.subscribed ? '(subscribed mode)' : ''}> `;
  }

  /** Replaces the connection. Returns false, and stays connected, if the server refuses a step of the greeting. */
  async connect(): Promise<boolean> {
    this.disconnect();
    this.connection = new Connection(await openSocket(this.address, this.options, this.interruption));
    for (const [label, words] of this.greeting()) {
      const reply = await this.call(words);
      if (reply.type !== 'error') continue;
      this.printer.complain(`${label} failed: ${textOf(reply.text)}`);
      return false;
    }
    return true;
  }

  /** A password that was typed for one server, or that came with its REDIS_URL, is not sent to another. */
  async moveTo(address: Address): Promise<void> {
    const { options } = this;
    const withholds = options.passwordIsBound && nameOf(address) !== nameOf(options);
    this.address = address;
    this.settings.credentials = withholds ? undefined : credentialsOf(options);
    await this.connect();
  }

  disconnect(): void {
    this.connection?.close();
    this.connection = undefined;
    this.forgetModes();
  }

  /** The connection, which is made if there is none. */
  async connected(): Promise<Connection> {
    if (!this.connection) await this.connect();
    if (!this.connection) throw new ConnectionFailure('Error: The connection was closed');
    return this.connection;
  }

  /** Returns the reply unprinted. Messages that come before it are printed. */
  async call(words: Words): Promise<Reply> {
    const connection = await this.connected();
    connection.send(words);
    let confirmations = this.subscriptions.confirmationsOf(words);
    for (;;) {
      const reply = await connection.next();
      const isEvent = this.isEvent(reply, confirmations > 0);
      if (!isEvent && reply.type !== 'push') return reply;
      if (isEvent) this.subscriptions.note(reply);
      if (isEvent && reply.items[0].text === words[0].toLowerCase() && --confirmations === 0) return reply;
      if (isEvent || this.options.showsPushes) this.printer.reply(reply);
    }
  }

  /** Runs a command and prints its reply, without end if `times` is negative. */
  async run(words: Words, times: number): Promise<void> {
    for (let done = 0; done !== times; done++) {
      if (done > 0) await this.pause();
      if (this.interruption?.aborted || (times < 0 && this.printer.closed)) return;
      await this.runOnce(words);
      await this.printer.drained();
      if (this.monitoring || (this.subscribed && !this.interactive)) return this.listen();
    }
  }

  async pause(): Promise<void> {
    const { intervalMs } = this.options;
    // The only rejection is that of an interruption, which the caller looks for.
    if (intervalMs > 0) await setTimeout(intervalMs, undefined, { signal: this.interruption }).catch(() => {});
  }

  /** Prints what the server sends unasked, until the signal. The prompt uses `around` to get out of the way. */
  async listen(signal?: AbortSignal, around = (print: () => void): void => print()): Promise<void> {
    const { connection, printer } = this;
    while (connection && !printer.closed && (await connection.arrival(signal))) {
      const reply = await connection.next();
      const isEvent = this.isEvent(reply, false);
      if (isEvent) this.subscriptions.note(reply);
      if (isEvent || reply.type !== 'push' || this.options.showsPushes) around(() => printer.reply(reply));
      await printer.drained();
    }
  }

  private isEvent(reply: Reply, awaitsConfirmation: boolean): boolean {
    return this.subscriptions.isEvent(reply, this.settings.protocol === 2 && (awaitsConfirmation || this.subscribed));
  }

  private *greeting(): Generator<[label: string, words: Words]> {
    const { credentials, db, protocol } = this.settings;
    if (credentials) yield ['AUTH', ['AUTH', ...credentials]];
    if (db !== 0) yield [`SELECT ${db}`, ['SELECT', String(db)]];
    if (protocol === 3) yield ['HELLO 3', ['HELLO', '3']];
    if (this.options.name !== undefined) yield ['CLIENT SETNAME', ['CLIENT', 'SETNAME', this.options.name]];
  }

  private async runOnce(words: Words): Promise<void> {
    if (words[0].toLowerCase() === 'shutdown') return this.shutDown(words);
    this.show(words, await this.followRedirects(words, await this.call(words)));
  }

  /** Success has no reply but the end of the connection. */
  private async shutDown(words: Words): Promise<void> {
    await this.connected();
    try {
      this.show(words, await this.call(words));
    } catch (error) {
      if (!(error instanceof ConnectionFailure)) throw error;
      this.disconnect();
    }
  }

  private show(words: Words, reply: Reply): void {
    if (reply.type === 'error' && this.options.failsOnError && !this.interactive) throw new Failure(textOf(reply.text));
    this.noteEffect(words, reply);
    if (isReport(words)) this.printer.report(reply);
    else this.printer.reply(reply);
  }

  /** A transaction stays on its node: its other commands would be lost, and this one would run alone. */
  private async followRedirects(words: Words, first: Reply): Promise<Reply> {
    let reply = first;
    for (let hops = 0; hops < MAX_REDIRECTS && this.options.followsRedirects && !this.queued; hops++) {
      const [, kind, slot, host, port] = (reply.type === 'error' && REDIRECT.exec(reply.text)) || [];
      if (kind === undefined) break;
      this.address = { host: host || this.address.host, port: Number(port) };
      if (this.interactive) this.printer.line(`-> Redirected to slot [${slot}] located at ${nameOf(this.address)}`);
      await this.connect();
      if (kind === 'ASK') await this.call(['ASKING']);
      reply = await this.call(words);
    }
    return reply;
  }

  private noteEffect(words: Words, reply: Reply): void {
    const name = words[0].toLowerCase();
    const { queued, settings } = this;
    if (queued && reply.type === 'status' && reply.text === 'QUEUED') {
      // Only a few commands matter here, and the others may be large.
      queued.push(['select', 'auth', 'hello'].includes(name) ? words : ['']);
    } else if (name === 'exec') {
      this.queued = undefined;
      queued?.slice(0, reply.items.length).forEach((each, index) => this.noteEffect(each, reply.items[index]));
    } else if (reply.type === 'error') return;
    else if (name === 'multi') this.queued = [];
    else if (name === 'discard') this.queued = undefined;
    else if (name === 'monitor') this.monitoring = true;
    else if (name === 'select') settings.db = Number(words[1]);
    else if (name === 'auth') settings.credentials = words.slice(1);
    else if (name === 'hello') this.noteHello(words);
    else if (name === 'reset') {
      this.settings = { db: 0, protocol: 2 };
      this.forgetModes();
    }
  }

  private noteHello([, protocol, ...rest]: Words): void {
    if (protocol !== undefined) this.settings.protocol = Number(protocol);
    // Its options are `AUTH user password` and `SETNAME name`.
    const at = rest[0]?.toLowerCase() === 'setname' ? 2 : 0;
    if (rest[at]?.toLowerCase() === 'auth') this.settings.credentials = rest.slice(at + 1, at + 3);
  }

  private forgetModes(): void {
    this.subscriptions = new Subscriptions();
    this.queued = undefined;
    this.monitoring = false;
  }
}
