import type { Random } from '../../base/random.ts';
import type { Slice } from '../../bytes/slice.ts';
import { NameTable } from './name-table.ts';
import { CLOSE_OBJECT, COMMA, endOfString, OPEN_OBJECT } from './text.ts';
import { TextBuffer } from './text-buffer.ts';

/**
 * An object's text with each name once, in its first place and with its last value. It returns undefined if no name is
 * repeated. The object has members at `starts`, and ends where `text` does.
 */
export function withoutRepeatedNames(text: Slice, starts: Uint32Array, random: Random): Slice | undefined {
  const nameAt = (position: number): Slice =>
    text.range(starts[position], endOfString(text.bytes, text.start + starts[position]) - text.start);
  const table = new NameTable({ nameAt }, random, starts.length);
  for (let position = 0; position < starts.length; position++) table.set(nameAt(position), position);
  if (table.count === starts.length) return undefined;

  const unique = new TextBuffer();
  for (let position = 0; position < starts.length; position++) {
    const name = nameAt(position);
    const last = table.find(name);
    if (last < 0) continue;
    table.delete(name);
    unique.byte(unique.length === 0 ? OPEN_OBJECT : COMMA);
    unique.append(text.range(starts[last], (last + 1 < starts.length ? starts[last + 1] : text.length) - 1));
  }
  unique.byte(CLOSE_OBJECT);
  return unique.content;
}
