import manifest from '../../package.json' with { type: 'json' };

export const RESPITE_VERSION: string = manifest.version;
