import { ConfigurationError, messageOf } from '../base/errors.ts';
import { checkOption, type Rule, type Rules } from '../base/options.ts';
import type { RunnerOptions } from '../embedded/runner-options.ts';
import { parseAddress } from './addresses.ts';

const RULES: Rules<Pick<RunnerOptions, 'redirect' | 'resetEachTest' | 'port'>> = {
  redirect: {
    expected: "a boolean or a list of addresses such as ['redis:6379']",
    holds: (value) =>
      typeof value === 'boolean' ||
      (Array.isArray(value) && value.every((text) => typeof text === 'string' && parseAddress(text))),
  },
  resetEachTest: { expected: 'a boolean', holds: (value) => typeof value === 'boolean' },
  port: { expected: 'a number', holds: (value) => typeof value === 'number' },
};

const OPTIONS: Rule = {
  expected: 'an object of options',
  secret: true,
  holds: (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
};

function parseVariable(text: string | undefined): unknown {
  try {
    return text?.trim() ? JSON.parse(text) : {};
  } catch (error) {
    throw new ConfigurationError(`RESPITE_OPTIONS must be JSON, such as {"resetEachTest":true}: ${messageOf(error)}`);
  }
}

/** The options in RESPITE_OPTIONS, overridden by those of the runner's configuration. The server checks its own. */
export function runnerOptionsOf(env: NodeJS.ProcessEnv, configured: unknown = {}): RunnerOptions {
  const inherited = parseVariable(env.RESPITE_OPTIONS);
  checkOption('RESPITE_OPTIONS', inherited, OPTIONS);
  checkOption('respite', configured, OPTIONS);
  const options: Record<string, unknown> = { ...(inherited as object), ...(configured as object) };
  for (const [name, rule] of Object.entries(RULES)) {
    if (options[name] !== undefined) checkOption(name, options[name], rule);
  }
  return options;
}
