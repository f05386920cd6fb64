import type { ReplyError } from '../base/errors.ts';
import { Slice } from '../bytes/slice.ts';
import type { Link } from '../engine/client.ts';
import type { Engine } from '../engine/engine.ts';
import type { OutputBuffer } from '../resp/output-buffer.ts';
import { CR, LF } from './request-line.ts';
import type { Wording } from './text-reply.ts';
import { malformed, naturalNumberOf, TextSession } from './text-session.ts';

const [GET, DEL, DBSIZE, PX] = ['GET', 'DEL', 'DBSIZE', 'PX'].map(Slice.from);

const STORED: Wording = { ok: 'OK\n' };
const DELETED: Wording = { integer: (count) => (count > 0 ? 'DELETED 1\n' : 'DELETED 0\n') };
const VALUE: Wording = {
  missing: 'NOT_FOUND\n',
  value(value, output) {
    output.text(`VALUE ${value.length}\n`);
    output.slice(value);
    output.text('\n');
  },
};

/** For the whole server, as the limits are. */
const statsOf = ({ keyspace: { keys, payloadBytes, state } }: Engine): Record<string, number> => ({
  keys,
  bytes: payloadBytes,
  capacity: state.limits.settings.capacityBytes,
  hits: state.stats.hits,
  misses: state.stats.misses,
  sets: state.stats.sets,
  evictions: state.stats.evictedKeys,
  expired: state.stats.expiredKeys,
});

/** The sized protocol: SET, GET, DEL and STATS. */
export class SizedSession extends TextSession {
  private body = new Slice();

  constructor(engine: Engine, link: Link, output: OutputBuffer) {
    super(engine, link, output, 'ERR');
  }

  override release(): void {
    super.release();
    this.body = new Slice();
  }

  protected serveRequest(input: Slice): boolean {
    const name = this.line.words[0];
    if (name.is('SET')) return this.set(input);
    if (name.is('GET')) this.run(VALUE, GET, this.onlyKey('GET <key>'));
    else if (name.is('DEL')) this.run(DELETED, DEL, this.onlyKey('DEL <key>'));
    else if (name.is('STATS')) this.stats();
    else throw this.unknownRequest('SET, GET, DEL or STATS');
    return true;
  }

  protected abandonLine(): void {
    // After nothing but blanks, a SET may still follow.
    if (this.line.count === 0 || this.line.words[0].is('SET')) this.client.link.closeAfterReply();
    else this.skip(0);
  }

  private onlyKey(usage: string): Slice {
    this.expectWords(1, 1, usage);
    return this.line.words[1];
  }

  /** It runs as DBSIZE, so that it passes the same gates as any command. */
  private stats(): void {
    this.expectWords(0, 0, 'STATS');
    this.run({ integer: () => `STATS ${JSON.stringify(statsOf(this.engine))}\n` }, DBSIZE);
  }

  private set(input: Slice): boolean {
    const { words, count } = this.line;
    if (count !== 4) throw this.lostFraming('expected SET <key> <ttl_ms> <nbytes>');
    const length = Number(naturalNumberOf(words[3]) ?? -1);
    if (length < 0) throw this.lostFraming('nbytes must be a whole number, 0 or more');
    this.admitBody(length);
    const lineEnd = input.length > length && input.at(length) === CR ? length + 1 : length;
    if (input.length <= lineEnd) return false;
    if (input.at(lineEnd) !== LF) throw this.lostFraming(`no line end after the ${length} bytes of the value`);
    this.body.point(input.bytes, input.view, input.start, input.start + length);
    input.start += lineEnd + 1;
    this.runSet(STORED, words[1], this.body, PX, words[2]);
    return true;
  }

  /** A body that cannot be stored is dropped as it arrives, and never held. */
  private admitBody(length: number): void {
    const { keyspace, maxBulkBytes } = this.engine;
    const { capacityBytes } = keyspace.state.limits.settings;
    try {
      this.checkLogin();
      if (capacityBytes > 0 && length > capacityBytes)
        throw malformed(`the value is larger than the capacity of ${capacityBytes} bytes`);
      if (length > maxBulkBytes) throw malformed(`the value is larger than proto-max-bulk-len, ${maxBulkBytes} bytes`);
    } catch (error) {
      this.skip(length);
      throw error;
    }
  }

  /** Where the body ends is unknown, and no part of it may be read as a command. */
  private lostFraming(cause: string): ReplyError {
    this.client.link.closeAfterReply();
    return malformed(`${cause}; closing the connection`);
  }
}
