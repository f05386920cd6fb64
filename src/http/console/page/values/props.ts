import type { Bytes } from '../bytes.ts';

/** What the view of a value is given. */
export interface ValueProps {
  /** The key. */
  readonly name: Bytes;
  onChanged(): void;
}
