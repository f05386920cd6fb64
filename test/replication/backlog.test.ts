import { expect, test } from 'vitest';
import { Random } from '../../src/base/random.ts';
import { Backlog } from '../../src/replication/backlog.ts';

function readAll(cursor) {
  const pieces = [];
  for (let piece = cursor.read(); piece; piece = cursor.read()) pieces.push(piece);
  return Buffer.concat(pieces);
}

test('keeps the end of the stream within its bound, and a slow reader loses nothing', () => {
  const random = new Random(1);
  const stream = Buffer.from(Uint8Array.from({ length: 1_000_000 }, () => random.below(256)));
  const backlog = new Backlog(500, 100_000);
  const slow = backlog.cursorAtEnd();
  for (let end = 0; end < stream.length; ) {
    const start = end;
    const toBlockEnd = 65_536 - (end % 65_536);
    end = Math.min(stream.length, end + (random.below(3) === 0 ? toBlockEnd : random.below(90_000)));
    const fresh = backlog.cursorAtEnd();
    backlog.append(stream, start, end);
    expect(readAll(fresh).equals(stream.subarray(start, end))).toBe(true);
    const kept = backlog.end - backlog.start;
    expect(kept).toBeGreaterThanOrEqual(Math.min(end, 100_000));
    expect(kept).toBeLessThan(100_000 + 65_536);
    const from = end - random.below(kept + 1);
    expect(readAll(backlog.cursorAt(500 + from)).equals(stream.subarray(from, end))).toBe(true);
    expect([backlog.cursorAt(backlog.start - 1), backlog.cursorAt(backlog.end + 1)]).toEqual([undefined, undefined]);
  }
  expect(readAll(slow).equals(stream)).toBe(true);
});
