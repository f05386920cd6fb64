import { createRequire } from 'node:module';
import { ConfigurationError } from '../../base/errors.ts';
import { type Environment, withRespite } from './environment.ts';

const PACKAGE = 'jest-environment-node';
const IN_JEST_RUNNER = /[\\/]node_modules[\\/]jest-runner[\\/]/;

function canLoad(load: NodeJS.Require): boolean {
  try {
    load.resolve(PACKAGE);
    return true;
  } catch {
    return false;
  }
}

/** Jest brings the package, but a package manager may put it where only Jest's own runner finds it. */
function loadNodeEnvironment(): Environment {
  const own = createRequire(import.meta.url);
  const runner = Object.keys(own.cache).find((path) => IN_JEST_RUNNER.test(path));
  const load = (runner ? [own, createRequire(runner)] : [own]).find(canLoad);
  if (!load) throw new ConfigurationError(`respite-server/jest needs Jest's environment: npm install -D ${PACKAGE}`);
  return load(PACKAGE).TestEnvironment;
}

/** Jest's Node environment, with a server for each test file: `testEnvironment: 'respite-server/jest'`. */
const RespiteEnvironment: Environment = withRespite(loadNodeEnvironment());

export default RespiteEnvironment;
