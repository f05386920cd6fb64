import { ReplyError } from '../base/errors.ts';
import { Slice } from '../bytes/slice.ts';
import type { Engine } from '../engine/engine.ts';
import { Crc64 } from '../rdb/crc64.ts';
import { CHECKSUM_BYTES, ensure, FormatError, Opcode, Type } from '../rdb/format.ts';
import { RdbInput, type Reading } from '../rdb/input.ts';
import { RdbOutput } from '../rdb/output.ts';
import { StringHolder } from '../rdb/string-holder.ts';
import { formatOfVersion, type RdbFormat } from '../rdb/versions.ts';
import type { Collection } from '../store/collection.ts';
import type { Database } from '../store/database.ts';
import type { Entry } from '../store/records.ts';
import { formatFor } from './formats.ts';
import { writeLibraries } from './rdb/file-writer.ts';
import { skipKeyMetadata } from './rdb/key-metadata.ts';
import { ValueReader } from './rdb/value-reader.ts';
import { ValueWriter } from './rdb/value-writer.ts';

/** The footer is the RDB version in two bytes, and a checksum. */
export const FOOTER_BYTES = 2 + CHECKSUM_BYTES;
const ZERO_IS_NO_CHECKSUM_SINCE = '8.8.0';

/** A service that makes and reads what DUMP and FUNCTION DUMP return: a piece of RDB, and a footer. */
export class Payloads {
  /** DEBUG SET-SKIP-CHECKSUM-VALIDATION turns this off. */
  verifiesChecksums = true;
  private chunks: Buffer[] = [];
  private readonly output = new RdbOutput((bytes) => this.chunks.push(Buffer.from(bytes)));
  private readonly values: ValueWriter;

  constructor(private readonly engine: Engine) {
    this.values = new ValueWriter(this.output, formatFor(engine), engine.types);
  }

  ofValue(db: Database, entry: Entry): Slice {
    const { rdbNeeds, records } = db.state.storage;
    const format = formatFor(this.engine, rdbNeeds.of(records.id(entry)));
    this.values.format = format;
    return this.build(format, () => this.values.write(db, entry));
  }

  ofLibraries(): Slice {
    return this.build(formatFor(this.engine), () => writeLibraries(this.output, this.engine));
  }

  /** A string may be borrowed from the payload. */
  toValue(payload: Slice): Slice | Collection {
    const { input, format } = this.open(payload);
    return readWhole(this.readValue(input, format), 'ERR Bad data format');
  }

  toLibraries(payload: Slice): string[] {
    const { input } = this.open(payload);
    const sources: string[] = [];
    while (input.available > 0) {
      const opcode = input.byte();
      if (opcode === Opcode.libraryDraft) throw new ReplyError('ERR Pre-GA function format not supported');
      if (opcode !== Opcode.library) throw new ReplyError('ERR given type is not a function');
      const reading = input.step(() => input.string(new StringHolder()).toString());
      sources.push(readWhole(reading, 'ERR Failed loading library payload'));
    }
    return sources;
  }

  private build(format: RdbFormat, write: () => void): Slice {
    const { output } = this;
    output.compresses = this.engine.config.values.rdbcompression;
    try {
      write();
      output.byte(format.version);
      output.byte(0);
      output.end();
      return Slice.from(Buffer.concat(this.chunks));
    } catch (error) {
      throw error instanceof FormatError ? new ReplyError(`ERR ${error.message}`) : error;
    } finally {
      output.reset();
      this.chunks = [];
    }
  }

  private open(payload: Slice): { input: RdbInput; format: RdbFormat } {
    const { view, start, end, length } = payload;
    const checksumAt = end - CHECKSUM_BYTES;
    const format = length >= FOOTER_BYTES && formatOfVersion(view.getUint16(end - FOOTER_BYTES, true));
    const checksum = format ? view.getBigUint64(checksumAt, true) : undefined;
    const unchecked =
      !this.verifiesChecksums || (checksum === 0n && this.engine.dialect.has(ZERO_IS_NO_CHECKSUM_SINCE));
    const sound = format && (unchecked || new Crc64().update(view, start, checksumAt).value === checksum);
    if (!sound) throw new ReplyError('ERR DUMP payload version or checksum are wrong');
    return { input: new RdbInput(payload.range(0, length - FOOTER_BYTES)), format };
  }

  private *readValue(input: RdbInput, format: RdbFormat): Reading<Slice | Collection> {
    let type = yield* input.step(() => input.byte());
    if (type === Opcode.keyMetadata && format.magic === 'REDIS') {
      ensure((yield* input.step(() => skipKeyMetadata(input))) === undefined, "it holds a module's key metadata");
      type = yield* input.step(() => input.byte());
    }
    if (type === Type.string) return yield* input.step(() => input.string(new StringHolder()));
    const { keyspace, types } = this.engine;
    const collection = yield* new ValueReader(input, format, keyspace.state.options.context, types).read(type);
    ensure(collection.size > 0 || !collection.vanishesWhenEmpty, 'the collection is empty');
    return collection;
  }
}

/** Runs a reading over a whole payload. No more bytes will come, so if it asks for them the payload is bad. */
function readWhole<Result>(reading: Reading<Result>, refusal: string): Result {
  try {
    const { done, value } = reading.next();
    if (done) return value;
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
  }
  throw new ReplyError(refusal);
}
