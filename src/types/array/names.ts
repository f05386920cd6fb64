// What a server knows of the type before it loads its class.

export const ARRAY_EVENTS = ['arset', 'armset', 'arinsert', 'arring', 'arseek', 'ardel', 'ardelrange'] as const;
