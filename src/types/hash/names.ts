// What a server knows of the type before it loads its class.

export const HASH_EVENTS = ['hset', 'hincrby', 'hincrbyfloat', 'hdel', 'hexpire', 'hpersist', 'hexpired'] as const;

export const HASH_PARAMETERS = ['hash-max-listpack-entries', 'hash-max-listpack-value'] as const;
