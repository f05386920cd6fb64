import type { Release } from '../../src/engine/dialects/releases.ts';
import type { Target } from '../servers/target.ts';
import { fieldsOf } from '../wire/value.ts';
import { readFacts, writeFacts } from './recorded-files.ts';

/** Each name that `CONFIG GET *` shows, with its default and with whether CONFIG SET may change it. */
export type ParameterFacts = Map<string, string>;

const STEM = 'parameters';
/** The suite sets these when it starts a server. */
const SET_BY_THE_SUITE = ['bind', 'dir', 'enable-debug-command', 'port', 'save'];

export async function askParameterFacts(target: Target): Promise<ParameterFacts> {
  const connection = await target.connect(2);
  const [all] = await connection.pipeline([['CONFIG', 'GET', '*']]);
  const parameters = [...fieldsOf(all)];
  // Nothing is set, because a parameter is named twice. A parameter that cannot be set is refused for that first.
  const refusals = await connection.pipeline(parameters.map(([name]) => ['CONFIG', 'SET', name, '', name, '']));
  return new Map(
    parameters.map(([name, { text }], at) => {
      const access = /immutable|protected(?= config)/.exec(refusals[at].text)?.[0] ?? 'settable';
      return [name, SET_BY_THE_SUITE.includes(name) ? access : `${access} ${JSON.stringify(text)}`];
    }),
  );
}

export async function recordParameterFacts(target: Target, release: Release): Promise<void> {
  writeFacts(STEM, release, await askParameterFacts(target));
}

export const readParameterFacts = (release: Release): ParameterFacts => readFacts(STEM, release);
