import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { MODULES } from '../../src/commands/modules.ts';
import { startTestServer } from '../support/test-server.ts';

const TABLE = readFileSync(new URL('../../compat/modules/recorded/command-table.txt', import.meta.url), 'utf8');

/** The lines of a section of the table, which was recorded from the real modules. */
const linesOf = (section) => TABLE.split(`\n## ${section}\n`)[1].split('\n\n')[0].trim().split('\n');

const lineOf = ([name, arity, flags, first, last, step, categories]) =>
  `${name} ${arity} [${flags.join(' ')}] ${first},${last},${step} [${categories.join(' ')}]`;

// The commands of vector sets are in the reference server, and in compat/cases/vector-sets.cases.
for (const { name } of MODULES.filter(({ id }) => id !== 'vectorset')) {
  test(`the commands of ${name} have the real module's arity, flags, keys and categories`, async () => {
    const { call } = await startTestServer();
    // FT.HYBRID came after the release of search that was recorded.
    const names = (await call('COMMAND', 'LIST', 'FILTERBY', 'MODULE', name)).filter((each) => each !== 'FT.HYBRID');
    expect(names).not.toEqual([]);
    const ours = (await call('COMMAND', 'INFO', ...names)).map(lineOf);
    expect(ours).toEqual(names.map((command) => linesOf(name).find((line) => line.startsWith(`${command} `))));
  });
}

/** They tell the real module which nodes of a cluster to ask. docs/time-series.md lists them as a difference. */
const LEFT_OUT = ['timeseries.CLUSTERSET', 'timeseries.REFRESHCLUSTER'];

test.each(['bf', 'timeseries', 'ReJSON'])('no command of %s is missing', async (name) => {
  const { call } = await startTestServer();
  const recorded = linesOf(name).map((line) => line.split(' ')[0]);
  const ours = await call('COMMAND', 'LIST', 'FILTERBY', 'MODULE', name);
  expect(ours.sort()).toEqual(recorded.filter((command) => !LEFT_OUT.includes(command)).sort());
});

test.each(MODULES.map(({ id }) => id))('MODULE LIST and INFO name %s as Redis does', async (id) => {
  const { call } = await startTestServer({ modules: id });
  const [[, name, , version]] = await call('MODULE', 'LIST');
  expect(linesOf('MODULE LIST')).toContain(`name ${name} ver ${version} args []`);
  // The recording is of a server on which search uses JSON.
  const alone = linesOf('INFO modules').map((line) => line.replace(/\[(search|ReJSON)\]/, '[]'));
  expect(alone).toContain((await call('INFO', 'modules')).split('\r\n')[1]);
});

test('CONFIG GET lists the parameters of the real modules, with their defaults', async () => {
  const { call } = await startTestServer();
  const flat = await call('CONFIG', 'GET', 'bf-*', 'cf-*', 'search-*', 'ts-*');
  const ours = flat.flatMap((name, at) => (at % 2 ? [] : `${name} "${flat[at + 1]}"`));
  expect(ours.sort()).toEqual(linesOf('CONFIG parameters and their defaults').sort());
});
