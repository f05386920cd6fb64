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

/**
 * node-redis sends no command without `setImmediate`, and calls `unref` on its timers, which in jsdom are numbers. They
 * stay jsdom's own timers, because those end with the test file.
 */
function addWhatClientsNeed(global: typeof globalThis): void {
  Object.assign(global, { setImmediate, clearImmediate });
  function itself(this: number): number {
    return this;
  }
  for (const name of ['ref', 'unref']) {
    Object.defineProperty(global.Number.prototype, name, { value: itself, writable: true, configurable: true });
  }
}

/** Jest's jsdom environment, with a server for each test file: `testEnvironment: 'respite-server/jest-jsdom'`. */
const RespiteEnvironment: Environment = class extends withRespite(loadJsdomEnvironment()) {
  override async setup(): Promise<void> {
    addWhatClientsNeed(this.global);
    await super.setup();
  }
};

export default RespiteEnvironment;
