import { describe, expect, test } from 'vitest';
import { caseStems, readCases } from '../../compat/replay/cases.ts';
import { playInProcess } from '../../compat/replay/play.ts';
import { readRecording, staleCases } from '../../compat/replay/recordings.ts';
import { verify } from '../../compat/replay/verify.ts';

describe.each(caseStems())('%s', (stem) => {
  const cases = readCases(stem);
  const recording = readRecording(stem);
  const stale = staleCases(cases, recording);

  test('has a current recording', () => {
    expect(stale, `run: npm run compat -- --record ${stem}`).toEqual([]);
  });

  for (const testCase of cases.filter(({ name }) => !stale.includes(name))) {
    test(testCase.name, async () => {
      const mismatches = await verify(testCase, recording.get(testCase.name), playInProcess);
      expect(mismatches.map(({ description }) => description).join('\n')).toBe('');
    });
  }
});
