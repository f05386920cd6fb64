export const sample = {
  type: 'CMSk-TYPE',
  refusesCopy: true,
  create: (key) => [
    ['CMS.INITBYDIM', key, 5, 2],
    ['CMS.INCRBY', key, 'pear', 3, 'plum', 70000, 'fig', 1],
  ],
  read: (key) => ['CMS.QUERY', key, 'pear', 'plum'],
  content: [3, 70000],
  encoding: 'raw',
  // Redis's rule for digests, applied to the counters in compat/modules/files/sketches.rdb.
  digest: 'e416a09acf502d4a104e72d9d136c7d8be81fe72',
  change: (key) => ['CMS.INCRBY', key, 'quince', 1],
  shapes: {
    'small count-min sketches': (key) => [['CMS.INITBYDIM', key, 50, 2]],
    'large count-min sketches': (key) => [['CMS.INITBYDIM', key, 2000, 5]],
  },
};
