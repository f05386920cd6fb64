import { text, times } from '../shapes.ts';

export const sample = {
  type: 'string',
  create: (key) => [['SET', key, 'hello']],
  read: (key) => ['GET', key],
  content: 'hello',
  encoding: 'embstr',
  digest: '36b23a1456b2dce2c3ed252c456761301dba8060',
  change: (key) => ['APPEND', key, '!'],
  notification: { letter: '$', event: 'append' },
  shapes: {
    'tiny strings': (key) => [['SET', key, 'v']],
    'strings with a TTL': (key) => [['SET', key, text(100), 'EX', 3600]],
    'strings just too large for a record': (key) => [['SET', key, text(17_000)]],
    'strings grown by APPEND': (key) => times(5, () => ['APPEND', key, text(9000)]),
  },
};
