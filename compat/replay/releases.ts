import { RELEASE_NAMES, type Release } from '../../src/engine/dialects/releases.ts';
import type { Case } from './cases.ts';
import { readCommandFacts } from './command-facts.ts';

/** Tells which cases concern a release: those without a command that it lacks and another release has. */
export function caseFilterFor(release: Release): (testCase: Case) => boolean {
  const own = readCommandFacts(release);
  const known = RELEASE_NAMES.flatMap((each) => [...readCommandFacts(each).keys()]);
  const lacking = new Set(known.filter((name) => !own.has(name)));
  return ({ steps, only }) =>
    (only?.includes(release) ?? true) &&
    steps.every(({ words: [name = '', subcommand] }) =>
      [name, `${name}|${subcommand}`].every((each) => !lacking.has(each.toLowerCase())),
    );
}
