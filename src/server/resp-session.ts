import { ReplyError } from '../base/errors.ts';
import type { Client, Link } from '../engine/client.ts';
import type { Engine } from '../engine/engine.ts';
import type { Session } from '../engine/session.ts';
import type { OutputBuffer } from '../resp/output-buffer.ts';
import { ProtocolError, RequestParser } from '../resp/request-parser.ts';
import { RespWriter } from '../resp/resp-writer.ts';
import type { Slice } from '../resp/slice.ts';
import { Lookahead } from './lookahead.ts';

/** Redis's own protocol. */
export class RespSession implements Session {
  readonly client: Client;
  private readonly parser = new RequestParser();
  private readonly lookahead: Lookahead;
  /** How many of the coming requests have had their keys fetched. */
  private prefetched = 0;

  constructor(
    private readonly engine: Engine,
    link: Link,
    output: OutputBuffer,
  ) {
    this.lookahead = engine.service(Lookahead);
    this.client = engine.connect(link, new RespWriter(output));
  }

  serveNext(input: Slice): boolean {
    const { client, parser, engine } = this;
    parser.maxBulkBytes = engine.maxBulkBytes;
    parser.loggedIn = client.loggedIn;
    try {
      if (!parser.parse(input)) return false;
    } catch (error) {
      if (!(error instanceof ProtocolError)) throw error;
      this.refuse(`ERR Protocol error: ${error.message}`);
      client.link.closeAfterReply();
      return false;
    }
    if (this.prefetched > 0) this.prefetched--;
    else this.prefetched = this.lookahead.prefetch(client.db, parser.args, input);
    if (parser.args.count > 0) engine.executor.execute(client, parser.args);
    return true;
  }

  refuse(message: string): void {
    this.engine.executor.replyWithError(this.client.reply, new ReplyError(message));
  }

  release(): void {
    this.parser.release();
  }
}
