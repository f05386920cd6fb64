// What a server knows of the type before it loads its class.

export const SET_EVENTS = ['sadd', 'srem', 'spop', 'sinterstore', 'sunionstore', 'sdiffstore'] as const;

export const SET_PARAMETERS = ['set-max-intset-entries', 'set-max-listpack-entries', 'set-max-listpack-value'] as const;
