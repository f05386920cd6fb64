import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { commandReference, REFERENCE_PATH } from '../../scripts/command-reference.ts';

test('docs/commands.md is current', () => {
  expect(readFileSync(REFERENCE_PATH, 'utf8'), 'run: npx tsx scripts/command-reference.ts').toBe(commandReference());
});
