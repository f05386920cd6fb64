// What a server knows of the type before it loads its class.

export const SORTED_SET_EVENTS = [
  ...['zadd', 'zincr', 'zrem', 'zremrangebyscore', 'zremrangebyrank', 'zremrangebylex', 'zpopmin', 'zpopmax'],
  ...['zinterstore', 'zunionstore', 'zdiffstore', 'zrangestore', 'georadiusstore', 'geosearchstore'],
] as const;

export const SORTED_SET_PARAMETERS = ['zset-max-listpack-entries', 'zset-max-listpack-value'] as const;
