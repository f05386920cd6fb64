import { names, text, times } from '../shapes.ts';

const ids = (count) => times(count, (index) => `1-${index + 1}`);
const xadds = (key, count, length = 8) => ids(count).map((id) => ['XADD', key, id, 'f', text(length)]);
const xgroup = (key, name = 'g') => ['XGROUP', 'CREATE', key, name, 0, 'MKSTREAM'];
const deliver = (key, group, count) => ['XCLAIM', key, group, 'c', 0, ...ids(count), 'FORCE', 'JUSTID'];

export const sample = {
  type: 'stream',
  create: (key) => [
    ['XADD', key, '1-1', 'f', 'v'],
    ['XADD', key, '2-1', 'f', 'w'],
    xgroup(key),
    ['XREADGROUP', 'GROUP', 'g', 'c', 'COUNT', 1, 'STREAMS', key, '>'],
  ],
  read: (key) => ['XPENDING', key, 'g'],
  content: [1, '1-1', '1-1', [['c', '1']]],
  encoding: 'stream',
  digest: '665c1dfb4c09f003bd7016eb727b635f4085f8d5',
  change: (key) => ['XADD', key, '3-1', 'f', 'x'],
  notification: { letter: 't', event: 'xadd' },
  shapes: {
    'tiny streams': (key) => xadds(key, 1, 100),
    'streams just past one node': (key) => xadds(key, 101),
    'streams of long entries': (key) => xadds(key, 10, 5000),
    'large streams': (key) => xadds(key, 2000, 100),
    'streams that were trimmed': (key) => [...xadds(key, 50, 1000), ['XTRIM', key, 'MAXLEN', 6]],
    'tiny streams with a group': (key) => [...xadds(key, 2, 100), xgroup(key), deliver(key, 'g', 2)],
    'streams with many groups': (key) => [...xadds(key, 1), ...names(30).map((name) => xgroup(key, name))],
    'streams with many consumers': (key) => [
      xgroup(key),
      ...names(60).map((name) => ['XGROUP', 'CREATECONSUMER', key, 'g', name]),
    ],
    'streams with one pending entry a consumer': (key) => [
      ...xadds(key, 30),
      xgroup(key),
      ...names(30).map((name) => ['XREADGROUP', 'GROUP', 'g', name, 'COUNT', 1, 'STREAMS', key, '>']),
    ],
    'streams with many pending entries': (key) => [
      ...xadds(key, 300),
      ...names(4).flatMap((name) => [xgroup(key, name), deliver(key, name, 300)]),
    ],
    'streams with many idempotent producers': (key) =>
      names(60).map((name) => ['XADD', key, 'IDMP', name, 'i', '*', 'f', 'v']),
    'streams with many idempotent ids': (key) =>
      names(100).map((name) => ['XADD', key, 'IDMP', 'p', name, '*', 'f', 'v']),
    'streams whose groups and consumers were removed': (key) => [
      ...xadds(key, 20, 1000),
      ...['g', 'h'].flatMap((name) => [xgroup(key, name), deliver(key, name, 20)]),
      ['XGROUP', 'DELCONSUMER', key, 'g', 'c'],
      ['XGROUP', 'DESTROY', key, 'h'],
    ],
  },
};
