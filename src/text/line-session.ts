import { Slice } from '../bytes/slice.ts';
import type { Link } from '../engine/client.ts';
import type { Engine } from '../engine/engine.ts';
import type { OutputBuffer } from '../resp/output-buffer.ts';
import { CR, indexOfByte, LF } from './request-line.ts';
import type { Wording } from './text-reply.ts';
import { malformed, TextSession } from './text-session.ts';

const MAX_CHARACTERS = 256;
const [GET, DEL, EXISTS, EX] = ['GET', 'DEL', 'EXISTS', 'EX'].map(Slice.from);
const NOT_FOUND = 'ERROR key not found\n';

const STORED: Wording = { ok: 'OK stored\n' };
const DELETED: Wording = { integer: (count) => (count > 0 ? 'OK deleted\n' : NOT_FOUND) };
const PRESENCE: Wording = { integer: (count) => (count > 0 ? 'OK 1\n' : 'OK 0\n') };
const VALUE: Wording = {
  missing: NOT_FOUND,
  value(value, output) {
    if (indexOfByte(value, LF) >= 0 || indexOfByte(value, CR) >= 0) {
      throw malformed('the value holds a line break, which this protocol cannot carry');
    }
    output.text('OK ');
    output.slice(value);
    output.text('\n');
  },
};

function withinLimit(word: Slice, what: 'key' | 'value'): Slice {
  if (word.length <= MAX_CHARACTERS || [...word.toBuffer().toString()].length <= MAX_CHARACTERS) return word;
  throw malformed(`the ${what} is longer than ${MAX_CHARACTERS} characters`);
}

/** The line protocol: PUT, GET, DELETE, EXISTS and QUIT. */
export class LineSession extends TextSession {
  constructor(engine: Engine, link: Link, output: OutputBuffer) {
    super(engine, link, output, 'ERROR');
  }

  protected serveRequest(): boolean {
    const name = this.line.words[0];
    if (name.is('GET')) this.run(VALUE, GET, this.onlyKey('GET <key>'));
    else if (name.is('PUT')) this.put();
    else if (name.is('DELETE')) this.run(DELETED, DEL, this.onlyKey('DELETE <key>'));
    else if (name.is('EXISTS')) this.run(PRESENCE, EXISTS, this.onlyKey('EXISTS <key>'));
    else if (name.is('QUIT')) this.quit();
    else throw this.unknownRequest('PUT, GET, DELETE, EXISTS or QUIT');
    return true;
  }

  protected abandonLine(): void {
    this.skip(0);
  }

  private onlyKey(usage: string): Slice {
    this.expectWords(1, 1, usage);
    return withinLimit(this.line.words[1], 'key');
  }

  private put(): void {
    this.expectWords(2, 3, 'PUT <key> <value> [ttl_seconds]');
    const { words, count } = this.line;
    this.runSet(
      STORED,
      withinLimit(words[1], 'key'),
      withinLimit(words[2], 'value'),
      EX,
      count > 3 ? words[3] : undefined,
    );
  }

  private quit(): void {
    this.expectWords(0, 0, 'QUIT');
    this.client.link.closeAfterReply();
  }
}
