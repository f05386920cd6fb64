import { afterAll, beforeAll, expect, test } from 'vitest';
import { CASES } from '../../../compat/cli/cases.ts';
import { nameOf, play, readRecording, TLS_PARAMETERS } from '../../../compat/cli/play.ts';
import { RespiteTarget } from '../../../compat/servers/respite.ts';
import { textOf } from '../../../src/cli/client/reply.ts';
import { startTestServer } from '../../support/test-server.ts';
import { cli } from './support.ts';

const recording = readRecording();
const client = (args, { input, env }, onOutput) => cli(args.map(textOf), { input, env, onOutput });

let target;
beforeAll(async () => {
  target = await RespiteTarget.start();
});
afterAll(() => target.stop());

async function portsWithTls() {
  const { port, engine } = await startTestServer(TLS_PARAMETERS, { freePorts: ['port', 'tls-port'] });
  return { port, tlsPort: engine.config.values['tls-port'] };
}

test('every case is recorded', () => {
  expect([...recording.keys()]).toEqual(CASES.map(nameOf));
});

test.for(CASES.filter(({ differs }) => !differs).map((each) => [nameOf(each), each]))('%s', async ([name, each]) => {
  const ports = name.includes('TLS_PORT') ? await portsWithTls() : target.address;
  expect(await play(each, client, ports)).toBe(recording.get(name));
});
