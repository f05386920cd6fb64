import type { Writable } from 'node:stream';
import { reasonOf } from './failure.ts';
import { emitRaw, emitReply, type Format } from './format.ts';
import { bytesOf, type Reply } from './reply.ts';

const FLUSH_BYTES = 2 ** 16;

/** Standard output and standard error. */
export class Printer {
  /** Whether standard output takes no more, as after `| head`. */
  closed = false;
  /** Whether output was lost for another reason than that, such as a full disk. */
  failed = false;
  private pending = '';
  private written: Promise<void> = Promise.resolve();

  constructor(
    private readonly stdout: Writable,
    private readonly stderr: Writable,
    readonly format: Format,
  ) {}

  reply(reply: Reply): void {
    emitReply(reply, this.format, this.add);
    this.flush();
  }

  /** Text for people, such as INFO's, which is printed as it is in every style. */
  report(reply: Reply): void {
    emitRaw(reply, this.format.betweenItems, this.add);
    if (reply.type === 'status') this.add('\n');
    this.flush();
  }

  bytes(bytes: string): void {
    this.add(bytes);
    this.flush();
  }

  line(text: string): void {
    this.bytes(`${bytesOf(text)}\n`);
  }

  complain(text: string): void {
    this.stderr.write(`${text}\n`);
  }

  /** Resolves once all that was printed has left, so that a slow reader holds the client back. */
  drained(): Promise<void> {
    return this.written;
  }

  private readonly add = (bytes: string): void => {
    if (this.pending.length + bytes.length > FLUSH_BYTES) this.flush();
    this.pending += bytes;
  };

  private flush(): void {
    const bytes = Buffer.from(this.pending, 'latin1');
    this.pending = '';
    if (this.closed || bytes.length === 0) return;
    this.written = new Promise((resolve) =>
      this.stdout.write(bytes, (error) => {
        if (error) this.close(error);
        resolve();
      }),
    );
  }

  private close(error: NodeJS.ErrnoException): void {
    if (this.closed) return;
    this.closed = true;
    this.failed = error.code !== 'EPIPE';
    if (this.failed) this.complain(`Could not write the output: ${reasonOf(error)}`);
  }
}
