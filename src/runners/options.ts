import { ConfigurationError, messageOf } from '../base/errors.ts';
import { checkOption, type Rule, type Rules } from '../base/options.ts';
import type { ServerOptions } from '../embedded/options.ts';
import { parseAddress } from './addresses.ts';

interface OwnOptions {
  /**
   * Connections to port 6379 of loopback reach the test's server. A list names more addresses, such as `redis:6379`.
   * `false` turns it off.
   */
  redirect?: boolean | readonly string[];
  /** Calls `reset()` before each test, ahead of the test's own `beforeEach` hooks. */
  resetEachTest?: boolean;
}

/** The options of `respite-server/jest` and `respite-server/setup`: those of `startServer`, and two more. */
export interface RunnerOptions extends ServerOptions, OwnOptions {
  /** 0, the default, picks a free port. Parallel test files cannot share a fixed one. */
  port?: number;
}

const RULES: Rules<OwnOptions & Pick<RunnerOptions, 'port'>> = {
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
