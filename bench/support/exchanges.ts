/** A request, and the only reply that is right. */
export interface Exchange {
  readonly request: Buffer;
  readonly reply: Buffer;
}

const exchange = (request: string, reply: string): Exchange => ({
  request: Buffer.from(request),
  reply: Buffer.from(reply),
});
const bulk = (word: string): string => `$${word.length}\r\n${word}\r\n`;
export const resp = (...words: string[]): string => `*${words.length}\r\n${words.map(bulk).join('')}`;

/** How each protocol writes a value and reads it back. */
export const PROTOCOLS = {
  resp: {
    write: (key, value) => exchange(resp('SET', key, value), '+OK\r\n'),
    read: (key, value) => exchange(resp('GET', key), bulk(value)),
  },
  line: {
    write: (key, value) => exchange(`PUT ${key} ${value}\n`, 'OK stored\n'),
    read: (key, value) => exchange(`GET ${key}\n`, `OK ${value}\n`),
  },
  sized: {
    write: (key, value) => exchange(`SET ${key} 0 ${value.length}\n${value}\n`, 'OK\n'),
    read: (key, value) => exchange(`GET ${key}\n`, `VALUE ${value.length}\n${value}\n`),
  },
} satisfies Record<string, Record<'write' | 'read', (key: string, value: string) => Exchange>>;

export type Protocol = keyof typeof PROTOCOLS;
