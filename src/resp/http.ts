const REQUEST_LINE = /^(?:GET|HEAD|POST|PUT|DELETE|OPTIONS|PATCH|CONNECT|TRACE) \S+ HTTP\/\d\.\d\r?$/;
const HTTP_WORD = /^(?:POST|Host:)(?:\s|$)/i;

/**
 * Whether a request line belongs to HTTP. A web page can make a browser send one to any local port, and the lines after
 * it would run as commands, so the connection is dropped.
 */
export const looksLikeHttp = (line: string): boolean => REQUEST_LINE.test(line) || HTTP_WORD.test(line);

export class HttpRequestError extends Error {}
