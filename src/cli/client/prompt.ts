import type { ReadStream, WriteStream } from 'node:tty';
import { completionsFor, hintFor } from './assistance.ts';
import { Failure } from './failure.ts';
import { HistoryFile, historyPath } from './history.ts';
import { Interpreter } from './interpreter.ts';
import { LineEditor } from './line-editor.ts';
import { bytesOf } from './reply.ts';
import type { Session } from './session.ts';

/** The client at a terminal. */
export class Prompt {
  private readonly interpreter: Interpreter;
  private readonly editor: LineEditor;
  private leavesSubscriptions = false;

  constructor(
    private readonly session: Session,
    input: ReadStream,
    output: WriteStream,
    env: NodeJS.ProcessEnv,
  ) {
    const interpreter = new Interpreter(session);
    const history = new HistoryFile(historyPath(env), (text) => session.printer.complain(text));
    interpreter.showsHints = env.TERM !== 'dumb';
    this.interpreter = interpreter;
    this.editor = new LineEditor(input, output, history, {
      hint: (line) => (interpreter.showsHints ? hintFor(interpreter.docs, line) : ''),
      complete: (line) => completionsFor(interpreter.docs, line),
    });
  }

  async run(): Promise<number> {
    const { session, interpreter, editor } = this;
    session.interactive = true;
    editor.listen();
    editor.onCancel(() => this.cancel());
    try {
      await this.interruptibly(() => session.connect());
      while (!interpreter.hasQuit) {
        await this.interruptibly(() => interpreter.loadDocs());
        const line = await this.readLine();
        if (line === undefined) break;
        await this.interruptibly(() => interpreter.interpret(bytesOf(line)));
      }
      return 0;
    } finally {
      editor.close();
    }
  }

  /** Ctrl-C at an empty prompt ends the subscriptions if there are any, and else the program. */
  private cancel(): void {
    if (this.session.subscribed) this.editor.submit();
    else this.editor.close();
    this.leavesSubscriptions = true;
  }

  /** Messages and the loss of the connection are shown as they happen, above the prompt. */
  private async readLine(): Promise<string | undefined> {
    const { session, editor } = this;
    const above = (print: () => void): void =>
      editor.printAbove(() => {
        print();
        return session.prompt;
      });
    const typed = new AbortController();
    const reading = editor.read(session.prompt);
    const listening = session.listen(typed.signal, above).catch((error) => {
      if (!(error instanceof Failure)) throw error;
      session.disconnect();
      above(() => session.printer.complain(error.message));
    });
    const line = await reading;
    typed.abort();
    await listening;
    if (this.leavesSubscriptions && line !== undefined) await this.interruptibly(() => session.connect());
    this.leavesSubscriptions = false;
    return line;
  }

  /** Only a new connection ends MONITOR or a blocked command, so Ctrl-C makes one. */
  private async interruptibly(work: () => Promise<unknown>, reconnects = true): Promise<void> {
    const { session } = this;
    const controller = new AbortController();
    session.interruption = controller.signal;
    this.editor.keyboard.onInterrupt = () => {
      controller.abort();
      session.disconnect();
    };
    await this.interpreter.attempt(work);
    session.interruption = undefined;
    this.editor.keyboard.onInterrupt = () => {};
    if (controller.signal.aborted && reconnects) await this.interruptibly(() => session.connect(), false);
  }
}
