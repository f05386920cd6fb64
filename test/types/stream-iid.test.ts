import { expect, test } from 'vitest';
import { Slice } from '../../src/bytes/slice.ts';
import { contentIid } from '../../src/types/stream/content-iid.ts';

// Read from Redis 8.8's DUMP after XADD with IDMPAUTO. The lengths lie on both sides of each change in the hash's form.
const REDIS_IIDS = [
  [0, '1a9f7ebbaea1d61d30b6b8daa3e38da7'],
  [1, '93a05f2cc0d9903c02e44862b999927b'],
  [8, '4065d8e983edd891e36eee678e2b7905'],
  [9, '507faaf07711ae7940a94d1052e0bb43'],
  [40, 'c814cfeb1ee7315422ae32225af60ef9'],
  [120, 'af9c2fc45ce9b056b693d687729eeab2'],
  [121, '8661fee7846ee7d0584b9d6a7d800af5'],
  [232, '121cb1f9d9d355e75e91591fc22e74c1'],
  [233, 'b9d75ca5efe70cc0b1a1c9f0d12f561b'],
  [1016, '2ad735345078ed26389752134473a9ff'],
  [1017, '85cff0cb066fdbef338f31ac8f228163'],
  [3000, '387eee2c681f2e88c28985f1eb0386d6'],
];

test.each(REDIS_IIDS)("a field and a value of %i bytes together get Redis's iid", (length, expected) => {
  const text = String.fromCharCode(...Array.from({ length }, (_, at) => 33 + ((at * 7) % 90)));
  const split = Math.floor(length / 3);
  const iid = contentIid([Slice.from(text.slice(0, split)), Slice.from(text.slice(split))]);
  expect(Buffer.from(iid, 'latin1').toString('hex')).toBe(expected);
});
