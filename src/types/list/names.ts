// What a server knows of the type before it loads its class.

export const LIST_EVENTS = ['lpush', 'rpush', 'lpop', 'rpop', 'linsert', 'lset', 'lrem', 'ltrim', 'sortstore'] as const;

export const LIST_PARAMETERS = ['list-max-listpack-size'] as const;
