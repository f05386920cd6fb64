import { Slice } from '../../bytes/slice.ts';
import type { RdbInput } from '../../rdb/input.ts';
import type { RdbOutput } from '../../rdb/output.ts';
import type { StringHolder } from '../../rdb/string-holder.ts';
import { StreamId } from './id.ts';

/** The flags of an entry in a node. */
export const StreamFlag = { deleted: 1, sameFields: 2 } as const;

/** An id in sixteen bytes, as nodes and pending entries have it. Elsewhere an id is two lengths. */
export function readRawId(input: RdbInput, holder: StringHolder): StreamId {
  const { view, start } = input.raw(StreamId.BYTES, holder);
  return StreamId.read(view, start);
}

export function writeRawId(output: RdbOutput, id: StreamId): void {
  const bytes = Slice.allocate(StreamId.BYTES);
  id.write(bytes.view, 0);
  output.raw(bytes);
}
