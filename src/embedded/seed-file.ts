import { closeSync, openSync, readSync } from 'node:fs';
import { ConfigurationError, messageOf } from '../base/errors.ts';
import { splitWords } from '../base/quoting.ts';
import { bytesOfText } from '../engine/config/encoding.ts';
import { decodeFile, linesOf } from '../engine/config/file/text.ts';
import { systemMessageOf } from '../engine/config/system-message.ts';
import type { Engine } from '../engine/engine.ts';
import { LocalClient } from './local-client.ts';
import { checkRestorable, loadSnapshot } from './snapshots.ts';

const MIB = 2 ** 20;
const MOST_BYTES = 512 * MIB;
/** Commands are kept as text on the JavaScript heap. */
const MOST_BYTES_OF_COMMANDS = 32 * MIB;
const RDB_MAGIC = /^(?:REDIS\d{4}|VALKEY\d{3})/;
const BLANK_OR_COMMENT = /^\s*(?:#|$)/;

/** A pipe or a device has no size to ask for. */
function readBounded(path: string): Buffer {
  const fd = openSync(path, 'r');
  try {
    const buffer = Buffer.allocUnsafeSlow(MIB);
    const chunks: Buffer[] = [];
    for (let length = 0; length <= MOST_BYTES; ) {
      const read = readSync(fd, buffer);
      if (read === 0) return Buffer.concat(chunks);
      chunks.push(Buffer.from(buffer.subarray(0, read)));
      length += read;
    }
    throw new ConfigurationError(`it is larger than ${MOST_BYTES / MIB} MiB`);
  } finally {
    closeSync(fd);
  }
}

function contentOf(bytes: Buffer): Buffer | string[] {
  if (RDB_MAGIC.test(bytes.toString('latin1', 0, 9))) return bytes;
  if (bytes.length <= MOST_BYTES_OF_COMMANDS) return linesOf(decodeFile(bytes));
  throw new ConfigurationError(`it is no RDB file, and commands may take ${MOST_BYTES_OF_COMMANDS / MIB} MiB at most`);
}

async function runLine(client: LocalClient, line: string): Promise<void> {
  const words = splitWords(bytesOfText(line))?.map((word) => Buffer.from(word, 'latin1'));
  if (!words) throw new ConfigurationError('unbalanced quotes');
  const replied = client.call(words, () => '');
  // Nobody could feed a blocking command, so it times out at once.
  client.endWaits();
  const failure = [await replied].flat().find((reply) => reply instanceof Error);
  if (failure) throw failure;
}

/** The data that a server starts with: an RDB file, or commands. It is read once, and applied again at each reset. */
export class SeedFile {
  private readonly content: Buffer | readonly string[];

  constructor(private readonly path: string) {
    try {
      this.content = contentOf(readBounded(path));
    } catch (cause) {
      throw new ConfigurationError(`cannot read ${path}: ${systemMessageOf(cause)}`, { cause });
    }
  }

  /** The server must be empty. */
  async applyTo(engine: Engine): Promise<void> {
    const { content } = this;
    if (Buffer.isBuffer(content)) this.load(engine, content);
    else await this.run(engine, content);
  }

  private load(engine: Engine, rdb: Buffer): void {
    try {
      checkRestorable(engine);
      loadSnapshot(engine, rdb);
    } catch (cause) {
      throw new ConfigurationError(`${this.path}: ${messageOf(cause)}`, { cause });
    }
  }

  private async run(engine: Engine, lines: readonly string[]): Promise<void> {
    const client = new LocalClient(engine);
    let at = 0;
    let transactionAt = 0;
    try {
      for (; at < lines.length; at++) {
        if (!client.inTransaction) transactionAt = at;
        if (!BLANK_OR_COMMENT.test(lines[at])) await runLine(client, lines[at]);
      }
      at = transactionAt;
      if (client.inTransaction) throw new ConfigurationError('MULTI has no EXEC');
    } catch (cause) {
      throw new ConfigurationError(`${this.path}, line ${at + 1}: ${messageOf(cause).trimEnd()}`, { cause });
    } finally {
      client.close();
    }
  }
}
