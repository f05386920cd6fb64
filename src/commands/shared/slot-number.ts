import { SLOT_COUNT } from '../../cluster/slots.ts';
import type { Args } from '../../resp/args.ts';

export const readSlot = (args: Args): number =>
  args.integerBetween(0, SLOT_COUNT - 1, 'ERR Invalid or out of range slot');
