import { times } from '../shapes.ts';

const readings = (key, count) => ['TS.MADD', ...times(count, (index) => [key, index * 1000, Math.sin(index)]).flat()];

export const sample = {
  type: 'TSDB-TYPE',
  create: (key) => [
    ['TS.CREATE', key, 'LABELS', 'room', 'attic'],
    ['TS.MADD', key, 10, 1.5, key, 20, -3],
  ],
  read: (key) => ['TS.RANGE', key, '-', '+'],
  content: [
    [10, '1.5'],
    [20, '-3'],
  ],
  encoding: 'raw',
  // There is no recording of this. By Redis's rule it is the type 5, then `room`, `attic`, `10 1.5` and `20 -3` in turn.
  digest: 'e290f07a2302b7c8b7f83882f675e4f9896be9ff',
  change: (key) => ['TS.DEL', key, 10, 10],
  wrongType: /^ERR WRONGTYPE/,
  notification: { letter: 'd', event: 'ts.del' },
  shapes: {
    'tiny time series': (key) => [['TS.ADD', key, 1, 1, 'LABELS', 'room', 'attic']],
    'time series just too large to pack': (key) => [['TS.CREATE', key], readings(key, 300)],
    'time series of small chunks': (key) => [['TS.CREATE', key, 'CHUNK_SIZE', 48], readings(key, 200)],
    'uncompressed time series': (key) => [['TS.CREATE', key, 'ENCODING', 'UNCOMPRESSED'], readings(key, 1000)],
  },
};
