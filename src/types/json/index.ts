import { ReplyError } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import { ensure, FormatError } from '../../rdb/format.ts';
import type { CollectionContext } from '../../store/collection.ts';
import { moduleValue } from '../module-value.ts';
import { valueType } from '../value-type.ts';
import { CborReader } from './cbor-reader.ts';
import { toCbor } from './cbor-writer.ts';
import { JSON_EVENTS, JsonDocument } from './document.ts';
import { JsonParser } from './parser.ts';
import { JsonPrinter } from './printer.ts';

const NAME = 'ReJSON-RL';
/** A document is one string: CBOR in this version, and JSON text in the one before it. */
const CBOR_VERSION = 4;
const TEXT_VERSION = 3;

function decode(stored: Slice, context: CollectionContext, version: number): JsonDocument {
  const { random } = context;
  const document = new JsonDocument(context);
  try {
    document.setRoot(
      version === CBOR_VERSION ? new CborReader(stored, random).read() : new JsonParser(random).parse(stored),
    );
  } catch (error) {
    throw error instanceof ReplyError ? new FormatError(`a JSON document can't be read: ${error.message}`) : error;
  }
  return document;
}

export const jsonType = valueType({
  name: NAME,
  Value: JsonDocument,
  events: { letter: 'd', names: JSON_EVENTS },
  rdb: moduleValue<JsonDocument>({
    name: NAME,
    version: CBOR_VERSION,
    *read(input, context, version) {
      ensure(
        version >= TEXT_VERSION,
        `it holds ${NAME} in version ${version}, and Respite reads from ${TEXT_VERSION} on`,
      );
      return yield* input.step(() => decode(input.string(), context, version));
    },
    write: (document, output) => output.string(toCbor(document.root)),
  }),
  digest: { code: 5, add: (document, digest) => digest.append(new JsonPrinter().print(document.root)) },
});
