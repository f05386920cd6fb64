import type { Api } from '../api.ts';
import type { Bytes } from '../bytes.ts';
import { ErrorReply } from '../reply.ts';

export interface KeyFacts {
  /** What TYPE answers, which is `none` for a key that has gone. */
  readonly type: string;
  readonly ttlMs: number | undefined;
  readonly bytes: number | undefined;
  /** Why the type is not known, as when an ACL keeps the key from the token's user. */
  readonly error: string | undefined;
}

export async function readKeyFacts(api: Api, keys: readonly Bytes[]): Promise<KeyFacts[]> {
  const replies = await api.tryReads(
    keys.flatMap((key) => [
      ['TYPE', key],
      ['PTTL', key],
      ['MEMORY', 'USAGE', key],
    ]),
  );
  return keys.map((_, i) => {
    const [type, ttl, bytes] = replies.slice(3 * i, 3 * i + 3);
    return {
      type: type instanceof ErrorReply ? '?' : String(type),
      ttlMs: typeof ttl === 'bigint' && ttl >= 0 ? Number(ttl) : undefined,
      bytes: typeof bytes === 'bigint' ? Number(bytes) : undefined,
      error: type instanceof ErrorReply ? type.message : undefined,
    };
  });
}
