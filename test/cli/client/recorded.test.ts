import { afterAll, beforeAll, expect, test } from 'vitest';
import { CASES } from '../../../compat/cli/cases.ts';
import { nameOf, play, readRecording } from '../../../compat/cli/play.ts';
import { RespiteTarget } from '../../../compat/servers/respite.ts';
import { textOf } from '../../../src/cli/client/reply.ts';
import { cli } from './support.ts';

const recording = readRecording();
const client = (args, { input, env }, onOutput) => cli(args.map(textOf), { input, env, onOutput });

let target;
beforeAll(async () => {
  target = await RespiteTarget.start();
});
afterAll(() => target.stop());

test('every case is recorded', () => {
  expect([...recording.keys()]).toEqual(CASES.map(nameOf));
});

test.for(CASES.filter(({ differs }) => !differs).map((each) => [nameOf(each), each]))('%s', async ([name, each]) => {
  expect(await play(each, client, target.address.port)).toBe(recording.get(name));
});
