import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { caseStems, readCases } from '../../compat/replay/cases.ts';
import { KNOWN_DIFFERENCES } from '../../compat/replay/known-differences.ts';
import { PAGE, withCurrentTables } from '../../scripts/release-tables.ts';

test('the tables of releases are current: run `npx tsx scripts/release-tables.ts` if not', () => {
  const page = readFileSync(PAGE, 'utf8');
  expect(page).toBe(withCurrentTables(page));
});

test('each known difference names cases and steps that exist', () => {
  const all = caseStems().flatMap((stem) => readCases(stem));
  const known = new Set(all.flatMap(({ name, steps }) => [name, ...steps.map(({ line }) => line)]));
  const named = KNOWN_DIFFERENCES.flatMap(({ steps = [], cases = [] }) => [...steps, ...cases]);
  expect(named.filter((text) => !known.has(text))).toEqual([]);
});
