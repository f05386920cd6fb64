import { VALUE_TYPES } from '../../../types/index.ts';
import { count, INT32_MAX, integer, parameter, size } from '../parameter.ts';

/** The parameters that types declare for themselves. Only their types read them, so the compiler need not know their names. */
const ofTypes: object = Object.fromEntries(
  VALUE_TYPES.flatMap(({ ownParameters = {} }) => Object.entries(ownParameters)).map(([name, own]) => [
    name,
    parameter(integer(...own.range), String(own.default), own.summary, { since: own.since }),
  ]),
);

export const encodings = {
  'hash-max-listpack-entries': parameter(count, '512', 'The most fields of a compact hash.', {
    alias: 'hash-max-ziplist-entries',
  }),
  'hash-max-listpack-value': parameter(size, '64', 'The longest field or value of a compact hash.', {
    alias: 'hash-max-ziplist-value',
  }),
  'list-max-listpack-size': parameter(
    integer(-INT32_MAX - 1, INT32_MAX),
    '-2',
    'The most items of a compact list; -1 to -5 mean 4 to 64 KiB.',
    { alias: 'list-max-ziplist-size' },
  ),
  'set-max-intset-entries': parameter(count, '512', 'The most members of a compact set of integers.'),
  'set-max-listpack-entries': parameter(count, '128', 'The most members of any other compact set.'),
  'set-max-listpack-value': parameter(count, '64', 'The longest member of a compact set.'),
  'zset-max-listpack-entries': parameter(count, '128', 'The most members of a compact sorted set.', {
    alias: 'zset-max-ziplist-entries',
  }),
  'zset-max-listpack-value': parameter(size, '64', 'The longest member of a compact sorted set.', {
    alias: 'zset-max-ziplist-value',
  }),
  'stream-node-max-bytes': parameter(
    size,
    '4096',
    'The most bytes in a stream node, the unit of approximate trimming.',
  ),
  'stream-node-max-entries': parameter(count, '100', 'The most entries in a stream node.'),
  'stream-idmp-duration': parameter(
    integer(1, 86_400),
    '100',
    'For how many seconds a new stream remembers an idempotent id.',
    { since: '8.6.0' },
  ),
  'stream-idmp-maxsize': parameter(
    integer(1, 10_000),
    '100',
    'How many idempotent ids a new stream remembers for each producer.',
    { since: '8.6.0' },
  ),
  'hll-sparse-max-bytes': parameter(size, '3000', 'The longest sparse HyperLogLog.'),
  ...ofTypes,
};
