import { createInterface, type Interface } from 'node:readline';
import type { ReadStream, WriteStream } from 'node:tty';
import { belongsInHistory, HISTORY_LINES, type HistoryFile } from './history.ts';
import { Keyboard } from './keyboard.ts';

const DIM = '\x1b[90m';
const PLAIN = '\x1b[0m';
const ERASE_RIGHT = '\x1b[K';
const ERASE_BELOW = '\x1b[J';

export interface Assistant {
  hint(line: string): string;
  complete(line: string): [completions: string[], stem: string];
}

/** node:readline, with a hint after the cursor and a history without secrets. */
export class LineEditor {
  readonly keyboard: Keyboard;
  private readonly readline: Interface;
  /** Set while a line is being read. */
  private deliver: ((line: string | undefined) => void) | undefined = undefined;
  private isClosed = false;
  private showsHint = false;

  constructor(
    input: ReadStream,
    private readonly output: WriteStream,
    private readonly history: HistoryFile,
    private readonly assistant: Assistant,
  ) {
    this.keyboard = new Keyboard(input);
    this.readline = createInterface({
      input: this.keyboard.keys,
      output,
      terminal: true,
      history: history.load().reverse(),
      historySize: HISTORY_LINES,
      completer: (line: string) => assistant.complete(line),
    });
  }

  listen(): void {
    this.keyboard.listen();
    this.readline.on('line', (line) => this.finish(line));
    this.readline.on('history', (lines) => belongsInHistory(lines[0]) || lines.shift());
    this.readline.on('SIGCONT', () => this.readline.prompt(true));
    this.readline.on('close', () => {
      this.isClosed = true;
      this.finish(undefined);
    });
    this.keyboard.keys.prependListener('keypress', () => this.hideHint());
    this.keyboard.keys.on('data', () => this.showHint());
  }

  /** Resolves to undefined at the end of the input. */
  read(prompt: string): Promise<string | undefined> {
    if (this.isClosed) return Promise.resolve(undefined);
    return new Promise((resolve) => {
      this.deliver = resolve;
      this.readline.setPrompt(prompt);
      this.readline.prompt();
      this.keyboard.open();
    });
  }

  /** Ctrl-C drops the line that is being typed. On an empty line it calls the listener. */
  onCancel(listener: () => void): void {
    this.readline.on('SIGINT', () => {
      if (this.readline.line === '') return listener();
      this.readline.write(null, { ctrl: true, name: 'e' });
      this.readline.write(null, { ctrl: true, name: 'u' });
    });
  }

  /** Prints above the line that is being typed, which comes back under the prompt that `print` returns. */
  printAbove(print: () => string): void {
    if (!this.deliver) return void print();
    // Only a redraw brings readline's count of the line's rows up to date.
    this.readline.prompt(true);
    const { rows } = this.readline.getCursorPos();
    this.output.write(`\r${rows > 0 ? `\x1b[${rows}A` : ''}${ERASE_BELOW}`);
    this.showsHint = false;
    this.readline.setPrompt(print());
    // To redraw, readline first goes up by as many rows as the line had.
    this.output.write('\n'.repeat(rows));
    this.readline.prompt(true);
    this.showHint();
  }

  /** Ends the line, as Enter does. */
  submit(): void {
    this.keyboard.close();
    this.readline.write(null, { name: 'return' });
  }

  close(): void {
    this.readline.close();
    this.keyboard.release();
  }

  private finish(line: string | undefined): void {
    const { deliver } = this;
    this.deliver = undefined;
    if (line === undefined && deliver) this.output.write('\n');
    if (line !== undefined && belongsInHistory(line)) this.history.append(line);
    deliver?.(line);
  }

  /** The hint keeps to the cursor's row, so readline's idea of the screen stays right. */
  private showHint(): void {
    const { line, cursor } = this.readline;
    if (!this.deliver || cursor < line.length) return;
    const { cols } = this.readline.getCursorPos();
    const hint = this.assistant.hint(line).slice(0, Math.max(0, (this.output.columns || 80) - cols - 1));
    this.showsHint = hint !== '';
    if (this.showsHint) this.output.write(`${DIM}${hint}${PLAIN}\x1b[${cols + 1}G`);
  }

  private hideHint(): void {
    if (this.showsHint) this.output.write(ERASE_RIGHT);
    this.showsHint = false;
  }
}
