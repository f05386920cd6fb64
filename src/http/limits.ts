// The bounds of the HTTP port. docs/limits.md states each of them.

/** The request line and the headers together, so a command in the path too. */
export const MAX_HEADER_BYTES = 64 * 1024;
export const MAX_BODY_BYTES = 64 * 2 ** 20;
export const MAX_RESPONSE_BYTES = 256 * 2 ** 20;
/** In one pipeline or transaction. */
export const MAX_COMMANDS = 100_000;
/** In all commands of one request together. */
export const MAX_WORDS = 2 ** 22;
/** Requests that a connection may send ahead of the one that is being served. */
export const MAX_WAITING_REQUESTS = 1024;
/** The same, before it has shown the token. */
export const MAX_WAITING_OF_STRANGER = 4;
export const MAX_STREAMS = 1024;
/** Events that a stream's reader has not taken, unless `client-output-buffer-limit` allows less. */
export const MAX_STREAM_BACKLOG_BYTES = 32 * 2 ** 20;
/** How long a connection may rest between requests. Clients give theirs up sooner, so they never race with this. */
export const IDLE_MS = 120_000;
/** Beyond `http-timeout`, a body or a response has a second for each so many bytes. */
export const SLOWEST_BYTES_A_SECOND = 64 * 1024;
