import { splitWords } from '../../base/quoting.ts';
import { helpOn } from './assistance.ts';
import { type CommandDocs, readCommandDocs } from './command-docs.ts';
import { ConnectionFailure, Failure } from './failure.ts';
import { addressOf } from './options.ts';
import { textOf, type Words } from './reply.ts';
import type { Session } from './session.ts';

/** A command that takes this long has its time printed. */
const SLOW_MS = 500;
const CLEAR_SCREEN = '\x1b[H\x1b[2J';

export const isHelp = ([name]: Words): boolean => /^(help|\?)$/i.test(name);

/** Runs lines, typed or piped: commands for the server, and the few that are the client's own. */
export class Interpreter {
  docs: CommandDocs = new Map();
  showsHints = true;
  hasQuit = false;
  /** Whether asking for the docs could give something new. A refusal is not asked for again until a login. */
  private docsAreDue = true;

  constructor(readonly session: Session) {}

  /** Reports a failure, after which the next line may still work. */
  async attempt(work: () => Promise<unknown>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      if (error instanceof ConnectionFailure) this.session.disconnect();
      if (!this.session.interruption?.aborted) this.session.printer.complain(error.message);
    }
  }

  async loadDocs(): Promise<void> {
    if (!this.docsAreDue || !this.session.isIdle) return;
    this.docsAreDue = false;
    this.docs = readCommandDocs(await this.session.call(['COMMAND', 'DOCS']));
  }

  async help(topic: Words): Promise<void> {
    if (topic.length > 0) await this.loadDocs();
    this.session.printer.line(helpOn(this.docs, textOf(topic.join(' '))));
  }

  async interpret(line: string): Promise<void> {
    const { printer } = this.session;
    const words = splitWords(line);
    if (!words) return printer.line('Invalid argument(s)');
    if (words.length === 0) return;
    const name = words[0].toLowerCase();
    if (name === 'quit' || name === 'exit') this.hasQuit = true;
    else if (name === 'clear' && words.length === 1) printer.bytes(CLEAR_SCREEN);
    else if (name.startsWith(':')) this.setPreference(words);
    else if (isHelp(words)) await this.help(words.slice(1));
    else if (name === 'connect' && words.length === 3) await this.connect(words[1], words[2]);
    else if (words.length === 1 || !/^[-+]?\d+$/.test(name)) await this.send(words, 1);
    else if (Number(name) > 0) await this.send(words.slice(1), Number(name));
    else printer.line('Invalid redis-cli repeat command option value.');
  }

  private setPreference(words: Words): void {
    const [, off] = /^:set (no)?hints$/i.exec(words.join(' ')) ?? [null, null];
    if (off === null) this.session.printer.line('The preferences are ":set hints" and ":set nohints".');
    else this.showsHints = off === undefined;
  }

  private async connect(host: string, port: string): Promise<void> {
    this.docsAreDue = true;
    await this.session.moveTo(addressOf(host, port));
  }

  private async send(words: Words, times: number): Promise<void> {
    const { session } = this;
    const began = performance.now();
    await session.run(words, times);
    const elapsedMs = performance.now() - began;
    if (elapsedMs >= SLOW_MS && session.options.style === 'terminal') {
      session.printer.line(`(${(elapsedMs / 1000).toFixed(2)}s)`);
    }
    if (this.docs.size === 0 && /^(auth|hello)$/i.test(words[0])) this.docsAreDue = true;
  }
}
