// The first releases of those features of Valkey that reach beyond one command or parameter.

/** `valkey_version` and its kin in INFO, and `server` beside `redis` in Lua. */
export const OWN_NAME = { valkey: '8.0.0' };
/** CLIENT CAPA REDIRECT, and READONLY outside a cluster. */
export const STANDALONE_REDIRECTS = { valkey: '8.0.0' };
/** COMMANDLOG, of which the slow log is one part. */
export const COMMAND_LOG = { valkey: '8.1.0' };
/** `import-mode` and CLIENT IMPORT-SOURCE. */
export const IMPORT_MODE = { valkey: '8.1.0' };
/** `alldbs`, `resetdbs` and `db=` in ACL rules. */
export const DATABASE_RULES = { valkey: '9.1.0' };
