import {
  HIDDEN,
  IMMUTABLE,
  INT32_MAX,
  integer,
  oneOf,
  PROTECTED,
  parameter,
  size,
  upTo32Bits,
  yesNo,
} from '../parameter.ts';
import { plainName, savePoints } from '../special-syntaxes.ts';

const delay = integer(-INT32_MAX - 1, INT32_MAX);

export const persistence = {
  save: parameter(savePoints, '3600 1 300 100 60 10000', 'When to save the RDB file: pairs of seconds and changes.'),
  dbfilename: parameter(plainName('dbfilename', 'filename'), 'dump.rdb', 'The name of the RDB file.', PROTECTED),
  rdbcompression: parameter(yesNo, 'yes', 'Whether long strings in a snapshot are compressed.'),
  rdbchecksum: parameter(yesNo, 'yes', 'Whether snapshots get a checksum, and have it checked.', IMMUTABLE),
  'stop-writes-on-bgsave-error': parameter(yesNo, 'yes', 'Whether writes are refused after a snapshot failed.'),
  appendonly: parameter(yesNo, 'no', 'Whether every write goes to the AOF.'),
  appendfsync: parameter(oneOf(['everysec', 'always', 'no']), 'everysec', 'How often the AOF is synced to disk.'),
  appendfilename: parameter(
    plainName('appendfilename', 'filename'),
    'appendonly.aof',
    'The prefix of the AOF file names.',
    IMMUTABLE,
  ),
  appenddirname: parameter(
    plainName('appenddirname', 'dirname'),
    'appendonlydir',
    'The folder of the AOF, within `dir`.',
    IMMUTABLE,
  ),
  'no-appendfsync-on-rewrite': parameter(yesNo, 'no', 'Whether `everysec` pauses during a save or rewrite.'),
  'auto-aof-rewrite-percentage': parameter(
    upTo32Bits,
    '100',
    'The growth at which the AOF is rewritten. 0 means never.',
  ),
  'auto-aof-rewrite-min-size': parameter(size, '64mb', 'The size below which the AOF is not rewritten.'),
  'aof-load-truncated': parameter(
    yesNo,
    'yes',
    'Whether an AOF with an incomplete last command is truncated and loaded.',
  ),
  'aof-use-rdb-preamble': parameter(yesNo, 'yes', 'Has no effect: a rewritten AOF always has an RDB base.'),
  'aof-timestamp-enabled': parameter(yesNo, 'no', 'Whether the AOF has timestamps.'),
  'aof-disable-auto-gc': parameter(yesNo, 'no', 'Whether the files that a rewrite replaced are kept.', HIDDEN),
  'rdb-key-save-delay': parameter(delay, '0', 'Microseconds to wait after saving each key, for tests.', HIDDEN),
  'key-load-delay': parameter(delay, '0', 'Microseconds to wait after loading each key, for tests.', HIDDEN),
};
