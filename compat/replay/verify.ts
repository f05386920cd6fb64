import { PROTOCOLS } from '../wire/connection.ts';
import type { Case, Step } from './cases.ts';
import type { Player } from './play.ts';
import type { RecordedStep } from './recordings.ts';

export interface Mismatch {
  readonly step: Step;
  readonly description: string;
}

/** Replays a case in both protocols. A step that differs in both is reported once. */
export async function verify(testCase: Case, recorded: readonly RecordedStep[], play: Player): Promise<Mismatch[]> {
  const mismatches = new Map<Step, Mismatch>();
  for (const protocol of PROTOCOLS) {
    const replies = recorded.map((step) => step[protocol]);
    for (const [at, actual] of (await play(testCase, protocol, replies)).entries()) {
      const step = testCase.steps[at];
      const expected = replies[at];
      if (actual === expected || mismatches.has(step)) continue;
      const description = `${step.line}  (step ${at + 1}, RESP${protocol})\n  Redis: ${expected}\n  got:   ${actual}`;
      mismatches.set(step, { step, description });
    }
  }
  return [...mismatches.values()];
}
