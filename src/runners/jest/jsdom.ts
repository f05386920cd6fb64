import { createRequire } from 'node:module';
import { ConfigurationError } from '../../base/errors.ts';
import { clearImmediate, setImmediate } from '../../base/timers.ts';
import { type Environment, withRespite } from './environment.ts';

function loadJsdomEnvironment(): Environment {
  const load = createRequire(import.meta.url);
  try {
    load.resolve('jest-environment-jsdom');
  } catch {
    throw new ConfigurationError('respite-server/jest-jsdom needs jsdom: npm install -D jest-environment-jsdom');
  }
  return load('jest-environment-jsdom').TestEnvironment;
}

/** Jest's jsdom environment, with a server for each test file: `testEnvironment: 'respite-server/jest-jsdom'`. */
const RespiteEnvironment: Environment = class extends withRespite(loadJsdomEnvironment()) {
  override async setup(): Promise<void> {
    // A browser has neither, and node-redis sends no command without them.
    Object.assign(this.global, { setImmediate, clearImmediate });
    await super.setup();
  }
};

export default RespiteEnvironment;
