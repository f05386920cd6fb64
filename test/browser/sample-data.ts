// A small shop's data, with a key of every type.

const START = Date.UTC(2026, 2, 1, 12);
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

const PRODUCT =
  '{"name":"Trail backpack","id":9007199254740993,"price":89.5,"inStock":true,"tags":["outdoor","sale"],' +
  '"size":{"litres":28,"grams":940},"note":null}';

export const SAMPLE_DATA = [
  ['SET', 'cache:page:/home', '{"title":"Home","visits":1204,"links":["/shop","/about"]}', 'EX', 3600],
  ['SET', 'cache:page:/about', 'We sell things for the outdoors.\nGrüße aus den Bergen ⛰', 'EX', 900],
  ['SET', 'cache:logo', Buffer.from(times(300, (i) => (0x89 + i * 7) & 255))],
  ['HSET', 'user:1', 'name', 'First customer', 'email', 'one@example.com', 'plan', 'pro', 'code', '4711'],
  ['HEXPIRE', 'user:1', 600, 'FIELDS', 1, 'code'],
  ['HSET', 'user:2', 'name', 'Second customer', 'plan', 'free'],
  ['RPUSH', 'queue:emails', ...times(250, (i) => `welcome-${i}`)],
  ['SADD', 'tags', 'outdoor', 'sale', 'winter'],
  ['ZADD', 'leaderboard', 310, 'red', 275.5, 'green', 120, 'blue'],
  ['GEOADD', 'shops', 13.405, 52.52, 'Berlin', 2.3522, 48.8566, 'Paris'],
  ['PFADD', 'stats:visitors', 'a', 'b', 'c'],
  ['ARSET', 'shelves', 7, 'tent', 'stove'],
  ...times(12, (i) => ['XADD', 'queue:orders', `${START + i * 4000}-0`, 'sku', `A-${100 + i}`, 'count', 1 + (i % 3)]),
  ['XGROUP', 'CREATE', 'queue:orders', 'packers', 0],
  ['XREADGROUP', 'GROUP', 'packers', 'worker-1', 'COUNT', 3, 'STREAMS', 'queue:orders', '>'],
  ['JSON.SET', 'product:1', '$', PRODUCT],
  ['TS.CREATE', 'stats:latency', 'LABELS', 'route', '/checkout', 'unit', 'ms'],
  ...times(180, (i) => {
    const value = 42 + 14 * Math.sin(i / 17) + 5 * Math.sin(i / 3.1) + 3 * Math.sin(i * 1.7);
    return ['TS.ADD', 'stats:latency', START + i * 10_000, value.toFixed(1)];
  }),
  ['VADD', 'product:vectors', 'VALUES', 3, 1, 0, 0, 'backpack', 'SETATTR', '{"year":2026}'],
  ['FT.SUGADD', 'product:names', 'trail backpack', 2],
  ['BF.ADD', 'seen:emails', 'one@example.com'],
  ['CF.ADD', 'seen:coupons', 'SPRING'],
  ['CMS.INITBYDIM', 'stats:clicks', 100, 4],
  ['CMS.INCRBY', 'stats:clicks', 'buy', 17],
  ['TOPK.RESERVE', 'stats:searches', 3],
  ['TOPK.INCRBY', 'stats:searches', 'tent', 40, 'stove', 25, 'boots', 9],
  ['TDIGEST.CREATE', 'stats:basket'],
  ['TDIGEST.ADD', 'stats:basket', ...times(100, (i) => i + 1)],
];
