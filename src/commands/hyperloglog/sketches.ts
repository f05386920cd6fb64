import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import type { Database } from '../../store/database.ts';
import type { Entry } from '../../store/records.ts';
import { Sketch } from '../../types/hyperloglog/sketch.ts';

/** For reading only. Throws WRONGTYPE. */
export const sketchOf = (db: Database, entry: Entry): Sketch => new Sketch(db.strings.of(entry));

export const maxSparseBytesOf = ({ engine }: Call): number => Number(engine.config.values['hll-sparse-max-bytes']);

/**
 * Lets `change` work on the sketch at a key, or on a new one, and stores it if `change` returns true. A dense sketch is
 * changed in place. A sparse one is copied first, because its length changes and it may turn out corrupt half way.
 */
export function changeSketch(
  db: Database,
  key: Slice,
  entry: Entry | undefined,
  event: 'pfadd' | 'pfcount' | undefined,
  change: (sketch: Sketch) => boolean,
): boolean {
  let changed = false;
  if (entry && sketchOf(db, entry).isDense) {
    db.strings.modify(key, entry, 0, event, (content) => {
      changed = change(new Sketch(content));
      return changed;
    });
    return changed;
  }
  const sketch = entry ? new Sketch(db.strings.of(entry).copy()) : Sketch.empty();
  if (!change(sketch)) return false;
  db.strings.markEdited(
    entry ? db.strings.replace(entry, sketch.value, event) : db.strings.set(key, sketch.value, 'pfadd'),
  );
  return true;
}
