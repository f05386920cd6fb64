import { arrayType } from './array/index.ts';
import { hashType } from './hash/index.ts';
import { listType } from './list/index.ts';
import { setType } from './set/index.ts';
import { sortedSetType } from './sorted-set/index.ts';
import { streamType } from './stream/index.ts';
import type { ValueType } from './value-type.ts';

/** Every type but the string, which the store has built in. */
export const VALUE_TYPES: readonly ValueType[] = [listType, setType, sortedSetType, hashType, streamType, arrayType];
