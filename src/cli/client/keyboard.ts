import { PassThrough } from 'node:stream';
import type { ReadStream } from 'node:tty';

const CTRL_C = '\x03';
/** Beyond this, the terminal holds what is pasted until there is room again. */
const MAX_WAITING = 2 ** 20;

/**
 * Stands between the terminal and the line editor, and hands over one line at a time. What is typed or pasted while a
 * command runs then appears at its own prompt, after that command's reply. Only Ctrl-C acts at once.
 */
export class Keyboard {
  /** The line editor's input. It sets the terminal's mode through this, as it does around Ctrl-Z. */
  readonly keys = Object.assign(new PassThrough(), { setRawMode: (raw: boolean) => this.terminal.setRawMode(raw) });
  /** Called for Ctrl-C while no line is being read. */
  onInterrupt = (): void => {};
  private waiting = '';
  private isOpen = false;
  private hasEnded = false;

  constructor(private readonly terminal: ReadStream) {}

  listen(): void {
    this.terminal.setEncoding('utf8');
    this.terminal.on('data', this.receive).on('end', this.end).on('error', this.end);
  }

  /** Lets keys through, up to the end of a line. */
  open(): void {
    this.isOpen = true;
    this.terminal.resume();
    this.pass();
  }

  close(): void {
    this.isOpen = false;
  }

  release(): void {
    this.terminal.off('data', this.receive).pause();
  }

  private readonly receive = (text: string): void => {
    if (!this.isOpen && text.includes(CTRL_C)) {
      this.waiting = text.slice(text.lastIndexOf(CTRL_C) + 1);
      return this.onInterrupt();
    }
    this.waiting += text.replace(/\r\n?|\n/g, '\r');
    this.pass();
    if (this.waiting.length > MAX_WAITING) this.terminal.pause();
  };

  private readonly end = (): void => {
    this.hasEnded = true;
    this.pass();
  };

  private pass(): void {
    if (!this.isOpen) return;
    const lineEnd = this.waiting.indexOf('\r') + 1;
    const text = lineEnd > 0 ? this.waiting.slice(0, lineEnd) : this.waiting;
    this.waiting = this.waiting.slice(text.length);
    this.isOpen = lineEnd === 0;
    if (text !== '') this.keys.write(text);
    if (this.isOpen && this.hasEnded) this.keys.end();
  }
}
