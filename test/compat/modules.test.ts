import { describe, expect, test } from 'vitest';
import { moduleStems, readModuleCases, readModuleRecording } from '../../compat/replay/modules.ts';
import { playerInProcess } from '../../compat/replay/play.ts';
import { staleCases } from '../../compat/replay/recordings.ts';
import { verify } from '../../compat/replay/verify.ts';

describe.each(moduleStems())('%s', (stem) => {
  const cases = readModuleCases(stem);
  const recording = readModuleRecording(stem);
  // Search has Redis's texts for a missing index only under `emulate`.
  const release = stem.startsWith('search') ? 'redis-8.8' : 'none';

  test('has the cases that were recorded', () => {
    expect(staleCases(cases, recording)).toEqual([]);
  });

  for (const testCase of cases) {
    test(testCase.name, async () => {
      const mismatches = await verify(testCase, recording.get(testCase.name), playerInProcess(release, 'all'));
      expect(mismatches.map(({ description }) => description).join('\n')).toBe('');
    });
  }
});
