import { expect, onTestFinished, test } from 'vitest';
import { caseStems, readCases } from '../../compat/replay/cases.ts';
import { askCommandFacts, readCommandFacts } from '../../compat/replay/command-facts.ts';
import { RespiteTarget } from '../../compat/servers/respite.ts';
import { commandOf, respiteCommands } from '../../compat/table.ts';
import { RELEASE_NAMES } from '../../src/engine/dialects/releases.ts';

test.each(RELEASE_NAMES)('every command of %s has a case', (release) => {
  const table = respiteCommands(release);
  const steps = caseStems().flatMap((stem) => readCases(stem).flatMap((testCase) => testCase.steps));
  const covered = new Set(steps.map(({ words }) => commandOf(table, words)));
  const uncovered = table.all(table.names).filter((command) => command.definition.run && !covered.has(command));
  expect(uncovered.map(({ name }) => name)).toEqual([]);
});

test.each(RELEASE_NAMES)(
  "under %s, COMMAND INFO and each command's first release are that release's",
  async (release) => {
    const respite = await RespiteTarget.start(release);
    onTestFinished(() => respite.stop());
    const [ours, real] = [await askCommandFacts(respite), readCommandFacts(release)];
    expect(Object.fromEntries(ours)).toEqual(Object.fromEntries(real));
  },
);
