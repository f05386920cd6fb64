import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadProgram, writeCodeCache } from '../../src/cli/code-cache.ts';
import { temporaryFolder } from '../support/program.ts';

test('bytecode is used only for the source that it was made from', () => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'program.cjs'), 'exports.rehearse = () => {}; exports.main = 1;');
  writeCodeCache(folder);
  expect(loadProgram(folder)).toMatchObject({ program: { main: 1 }, script: { cachedDataRejected: false } });
  writeFileSync(join(folder, 'program.cjs'), 'exports.rehearse = () => {}; exports.main = 2;');
  expect(loadProgram(folder).program).toMatchObject({ main: 2 });
});
