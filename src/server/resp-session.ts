import { ReplyError } from '../base/errors.ts';
import type { Slice } from '../bytes/slice.ts';
import type { Client, Link } from '../engine/client.ts';
import type { Engine } from '../engine/engine.ts';
import { HeapFullError } from '../engine/heap-guard.ts';
import type { Session } from '../engine/session.ts';
import { Args } from '../resp/args.ts';
import type { OutputBuffer } from '../resp/output-buffer.ts';
import { ProtocolError, RequestParser } from '../resp/request-parser.ts';
import { RespWriter } from '../resp/resp-writer.ts';
import { Lookahead } from './lookahead.ts';

/** A client that filled a pipeline with one key will probably go on so for this long. */
const UNAIDED_REQUESTS = 256;

/** Redis's own protocol. */
export class RespSession implements Session {
  readonly client: Client;
  private readonly parser = new RequestParser((count) => this.engine.heap.ensureRoomForWords(count));
  private readonly lookahead: Lookahead;
  /** How many more requests run without looking ahead. */
  private unaided = 0;

  constructor(
    private readonly engine: Engine,
    link: Link,
    output: OutputBuffer,
  ) {
    this.lookahead = engine.service(Lookahead);
    this.client = engine.connect(link, new RespWriter(output));
  }

  serveNext(input: Slice): boolean {
    const args = this.lookahead.take(input) ?? this.parse(input);
    if (args && args.count > 0) this.engine.executor.execute(this.client, args);
    return args !== undefined;
  }

  rest(): void {
    this.lookahead.clear();
    this.parser.rest();
  }

  refuse(message: string): void {
    this.engine.executor.replyWithError(this.client.reply, new ReplyError(message));
  }

  release(): void {
    this.parser.release();
  }

  private parse(input: Slice): Args | undefined {
    const { client, parser } = this;
    parser.maxBulkBytes = this.engine.maxBulkBytes;
    parser.loggedIn = client.loggedIn;
    try {
      if (!parser.parse(input)) return undefined;
    } catch (error) {
      if (error instanceof HeapFullError) {
        this.engine.executor.refuse(client, error);
        return new Args();
      }
      if (!(error instanceof ProtocolError)) throw error;
      this.refuse(`ERR Protocol error: ${error.message}`);
      client.link.closeAfterReply();
      return undefined;
    }
    if (this.unaided > 0) this.unaided--;
    else if (client.loggedIn && !this.lookahead.fill(client.db, parser.args, input)) this.unaided = UNAIDED_REQUESTS;
    return parser.args;
  }
}
