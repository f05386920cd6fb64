import manifest from '../../package.json' with { type: 'json' };

export const RESPITE_VERSION: string = manifest.version;

/** The release whose behaviour Respite has. Clients pick their features by it. */
export const REDIS_VERSION = '8.0.2';
