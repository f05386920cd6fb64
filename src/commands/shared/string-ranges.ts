import type { Int64 } from '../../base/int64.ts';
import type { Call } from '../../engine/call.ts';

/** From `from` up to, but not including, `to`. Empty unless `from` is the lower. */
export interface Range {
  readonly from: number;
  readonly to: number;
}

/** Resolves inclusive indexes. Unlike in a list, an end before the first item still selects that item. */
export function clampRange(start: Int64, end: Int64, length: number): Range {
  const resolve = (index: Int64): number => Math.max(0, index < 0 ? length + Number(index) : Number(index));
  return { from: resolve(start), to: Math.min(resolve(end) + 1, length) };
}

/** GETRANGE and BITCOUNT take such a range as empty before they clamp it. */
export const isBackwardsFromEnd = (start: Int64, end: Int64): boolean => start < 0 && start > end;

/** A replayed command met the limit that held when it first ran. */
export const mayHaveLength = ({ client, engine }: Call, length: number): boolean =>
  length <= engine.maxBulkBytes || client.replays;
