import { describe, expect, test } from 'vitest';
import { moduleStems, readModuleCases, readModuleRecording } from '../../compat/replay/modules.ts';
import { playerInProcess } from '../../compat/replay/play.ts';
import { staleCases } from '../../compat/replay/recordings.ts';
import { verify } from '../../compat/replay/verify.ts';

describe.each(moduleStems())('%s', (stem) => {
  const cases = readModuleCases(stem);
  const recording = readModuleRecording(stem);

  test('has the cases that were recorded', () => {
    expect(staleCases(cases, recording)).toEqual([]);
  });

  for (const testCase of cases) {
    test(testCase.name, async () => {
      const mismatches = await verify(testCase, recording.get(testCase.name), playerInProcess('none', 'all'));
      expect(mismatches.map(({ description }) => description).join('\n')).toBe('');
    });
  }
});
