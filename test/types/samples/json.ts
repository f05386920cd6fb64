import { names, text, times } from '../shapes.ts';

const set = (key, value) => ['JSON.SET', key, '$', JSON.stringify(value)];

export const sample = {
  type: 'ReJSON-RL',
  create: (key) => [['JSON.SET', key, '$', '{"a":[1,2.0,"s"]}']],
  read: (key) => ['JSON.GET', key],
  content: '{"a":[1,2.0,"s"]}',
  encoding: 'raw',
  // No real digest was recorded. By Redis's rule it is sha1(sha1(sha1(00 00 00 05)) xor sha1(the content)).
  digest: '1ea128fc37352beb4a0d52283d1587ab611b37d2',
  change: (key) => ['JSON.ARRAPPEND', key, '$.a', 1],
  wrongType: /^Existing key has wrong Redis type$/,
  notification: { letter: 'd', event: 'json.arrappend' },
  shapes: {
    'small JSON documents': (key) => [set(key, { names: names(50, 16) })],
    'JSON documents of one long string': (key) => [set(key, text(40_000))],
    'large JSON objects': (key) => [set(key, Object.fromEntries(names(5000).map((name) => [name, 1])))],
    'JSON documents with large parts': (key) => [
      set(
        key,
        times(4, () => [names(400, 100)]),
      ),
    ],
  },
};
