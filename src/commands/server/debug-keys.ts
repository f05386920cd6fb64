import { ReplyError } from '../../base/errors.ts';
import { INT64_MAX } from '../../base/int64.ts';
import { Slice } from '../../bytes/slice.ts';
import type { DebugAction } from '../../engine/definition.ts';
import { LRU_CLOCK_SECONDS } from '../../observation/info-server.ts';
import { FOOTER_BYTES, Payloads } from '../../persistence/payloads.ts';
import type { Args } from '../../resp/args.ts';
import { encodingOf } from '../shared/encoding.ts';

/** The most that one DEBUG POPULATE makes. */
const MAX_KEYS = 100_000_000;
const MAX_BYTES = 2 ** 34;

const object: DebugAction = {
  name: 'OBJECT',
  syntax: 'key',
  summary: 'Tells how a key is stored, even if it has expired.',
  run(call) {
    const { args, db, engine, reply } = call;
    const entry = db.keys.findEvenIfExpired(args.next());
    if (!entry) throw new ReplyError('ERR no such key');
    const idle = db.keys.idleSecondsOf(entry);
    const lru = (Math.floor(db.now / 1000) - idle) % LRU_CLOCK_SECONDS;
    const place = `Value at:0x${entry.toString(16)} refcount:1`;
    // The payload starts with a byte for the type.
    const length = engine.service(Payloads).ofValue(db, entry).length - 1 - FOOTER_BYTES;
    reply.status(
      `${place} encoding:${encodingOf(call, entry)} serializedlength:${length} lru:${lru} lru_seconds_idle:${idle}`,
    );
  },
};

const readAmount = (args: Args): number =>
  args.integerBetween(0, INT64_MAX, 'ERR value is out of range, must be positive');

/** `value:N`, cut or padded with zero bytes to `size` unless that is 0. */
function sampleValue(index: number, size: number): Slice {
  if (size === 0) return Slice.from(`value:${index}`);
  const bytes = Buffer.alloc(size);
  bytes.write(`value:${index}`, 'latin1');
  return Slice.from(bytes);
}

const populate: DebugAction = {
  name: 'POPULATE',
  syntax: 'count:int [prefix [size:int]]',
  summary:
    'Creates the strings key:0, key:1 and so on, where no such key exists. They are neither logged nor replicated.',
  run({ args, db, engine, log, reply }) {
    const count = readAmount(args);
    const prefix = args.done ? 'key' : args.text();
    const size = args.done ? 0 : readAmount(args);
    if (count > MAX_KEYS || size > engine.maxBulkBytes || count * (prefix.length + size) > MAX_BYTES) {
      throw new ReplyError('ERR DEBUG POPULATE makes at most 100 million keys and 16 GiB, within proto-max-bulk-len');
    }
    log.skip();
    for (let index = 0; index < count; index++) {
      const key = Slice.from(`${prefix}:${index}`);
      if (!db.keys.findForWrite(key)) db.strings.set(key, sampleValue(index, size));
    }
    reply.ok();
  },
};

export const keyActions = [object, populate];
