import type { Random } from '../../base/random.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Keyspace } from '../../store/keyspace.ts';
import { JsonParser } from './parser.ts';
import { isRootPath, parsePath } from './path/parse.ts';
import type { JsonPath } from './path/tree.ts';
import { JsonPrinter } from './printer.ts';

const MAX_KEPT_PATHS = 256;
const LONGEST_KEPT_PATH = 128;

/** One server's parser and printer, which reuse their buffers, and the paths that it has parsed lately. */
export class JsonTools {
  readonly parser: JsonParser;
  readonly printer: JsonPrinter;
  private readonly paths = new Map<string, JsonPath>();

  constructor({ random, keyspace }: { readonly random: Random; readonly keyspace: Keyspace }) {
    this.parser = new JsonParser(random.fork());
    this.printer = new JsonPrinter((bytes) => keyspace.state.limits.ensureResultFits(bytes));
  }

  path(word: Slice): JsonPath {
    if (isRootPath(word) || word.length > LONGEST_KEPT_PATH) return parsePath(word);
    const text = word.toString();
    const known = this.paths.get(text);
    if (known) return known;
    const path = parsePath(word);
    if (this.paths.size === MAX_KEPT_PATHS) this.paths.clear();
    this.paths.set(text, path);
    return path;
  }
}
