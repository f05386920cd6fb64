import type { Dice } from '../dice.ts';
import type { FuzzFamily } from '../tuning.ts';

/** Now and then enough to fill neighbouring registers, and to outgrow the sparse encoding. */
function elements(dice: Dice): string | string[] {
  if (dice.chance(0.9)) return dice.word();
  return dice.times(dice.pick([10, 50, 400]), () => dice.hex(dice.between(1, 20)));
}

export default {
  groups: ['hyperloglog'],
  arguments: { element: elements },
  commands: {
    PFADD: { weight: 3 },
    // Not DECODE: Redis lists the runs of a corrupt sketch, which Respite refuses. The bytes are compared anyway.
    PFDEBUG: {
      arguments: { subcommand: (dice) => dice.pick(['ENCODING', 'encoding', 'TODENSE', 'x']) },
    },
    PFSELFTEST: { exclude: 'It takes Redis seconds, and touches no data.' },
  },
} satisfies FuzzFamily;
