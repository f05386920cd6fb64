import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { caseStems, readCases } from '../../compat/replay/cases.ts';
import { KNOWN_DIFFERENCES } from '../../compat/replay/known-differences.ts';
import { PAGE, withCurrentTables } from '../../scripts/release-tables.ts';

test('the tables of releases are current: run `npx tsx scripts/release-tables.ts` if not', () => {
  const page = readFileSync(PAGE, 'utf8');
  expect(page).toBe(withCurrentTables(page));
});

test('each known difference names steps that a case has', () => {
  const lines = new Set(
    caseStems().flatMap((stem) => readCases(stem).flatMap(({ steps }) => steps.map(({ line }) => line))),
  );
  expect(KNOWN_DIFFERENCES.flatMap(({ steps }) => steps).filter((line) => !lines.has(line))).toEqual([]);
});
