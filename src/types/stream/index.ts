import { Type } from '../../rdb/format.ts';
import type { Digest } from '../digest.ts';
import { type RdbSource, valueType } from '../value-type.ts';
import { ENTRY_EVENTS, GROUP_EVENTS, STREAM_PARAMETERS } from './names.ts';
import * as lazyReader from './rdb-reader.ts';
import * as lazyWriter from './rdb-writer.ts';
import type { StreamValue } from './stream.ts';
import * as lazyStream from './stream.ts';

const readerOf =
  (version: 1 | 2 | 3 | 4 | 5) =>
  ({ input, context }: RdbSource) =>
    new lazyReader.StreamReader(input, new lazyStream.StreamValue(context), version).read();

function addEntries(stream: StreamValue, digest: Digest): void {
  stream.forEach((entry) => {
    digest.append(`${entry.id.ms}.${entry.id.seq}`);
    entry.forEachItem((item) => digest.append(item));
  });
}

export const streamType = valueType({
  name: 'stream',
  get Value() {
    return lazyStream.StreamValue;
  },
  parameters: STREAM_PARAMETERS,
  // As in Redis, a stream's groups and counters are no part of the value that a client watches or caches.
  events: { letter: 't', names: [...ENTRY_EVENTS, ...GROUP_EVENTS], sparingValue: GROUP_EVENTS },
  rdb: {
    readers: {
      [Type.stream1]: readerOf(1),
      [Type.stream2]: readerOf(2),
      [Type.stream3]: readerOf(3),
      [Type.stream4]: readerOf(4),
      [Type.stream5]: readerOf(5),
    },
    write: (stream, target) => lazyWriter.writeStream(stream, target),
  },
  digest: { code: 6, add: addEntries },
});
