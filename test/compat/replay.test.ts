import { describe, expect, test } from 'vitest';
import { caseStems } from '../../compat/replay/cases.ts';
import { isKnownDifference } from '../../compat/replay/known-differences.ts';
import { playerInProcess } from '../../compat/replay/play.ts';
import { casesFor, differingCases, readRecording, staleCases } from '../../compat/replay/recordings.ts';
import { verify } from '../../compat/replay/verify.ts';
import { RELEASE_NAMES } from '../../src/engine/dialects/releases.ts';

// Redis 8.8 has every case replayed, and each other release those in which it differs. `npm run compat` replays the rest.
describe.each(RELEASE_NAMES)('%s', (release) => {
  describe.each(caseStems())('%s', (stem) => {
    const cases = casesFor(stem, release);
    const recording = readRecording(stem, release);
    const stale = staleCases(cases, recording);
    const chosen = differingCases(stem, release).filter((name) => !stale.includes(name));

    test('has a current recording', () => {
      expect(stale, `run: npm run compat -- --record ${stem}`).toEqual([]);
    });

    for (const testCase of cases.filter(({ name }) => chosen.includes(name))) {
      test(testCase.name, async () => {
        const found = await verify(testCase, recording.get(testCase.name), playerInProcess(release));
        const mismatches = found.filter(({ step }) => !isKnownDifference(release, testCase, step));
        expect(mismatches.map(({ description }) => description).join('\n')).toBe('');
      });
    }
  });
});
