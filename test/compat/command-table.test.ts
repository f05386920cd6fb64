import { expect, onTestFinished, test } from 'vitest';
import { caseStems, readCases } from '../../compat/replay/cases.ts';
import { askCommandFacts, readCommandFacts } from '../../compat/replay/command-facts.ts';
import { RespiteTarget } from '../../compat/servers/respite.ts';
import { commandOf, respiteCommands } from '../../compat/table.ts';

const table = respiteCommands();

test('every command has a case', () => {
  const steps = caseStems().flatMap((stem) => readCases(stem).flatMap((testCase) => testCase.steps));
  const covered = new Set(steps.map(({ words }) => commandOf(table, words)));
  const uncovered = table.all().filter((command) => command.definition.run && !covered.has(command));
  expect(uncovered.map(({ name }) => name)).toEqual([]);
});

test("COMMAND INFO and each command's first release are Redis's", async () => {
  const respite = await RespiteTarget.start();
  onTestFinished(() => respite.stop());
  const [ours, redis] = [await askCommandFacts(respite), readCommandFacts()];
  const factsIn = (facts) => Object.fromEntries(table.all().map(({ name }) => [name, facts.get(name)]));
  expect(ours.size).toBe(table.all().length);
  expect(factsIn(ours)).toEqual(factsIn(redis));
});
