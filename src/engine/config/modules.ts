import { ConfigurationError } from '../../base/errors.ts';
import { directive, type ValueSyntax } from './parameter.ts';

/** The files of the modules that come with Redis 8. Its image and its packages load them whether or not they are used. */
const SHIPPED_MODULES = ['redisbloom.so', 'redisearch.so', 'redistimeseries.so', 'rejson.so'];

/** A file that was written for Linux may be read on Windows, and the other way round. */
export const moduleFileOf = (path: string): string =>
  path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);

const pathAndArguments = directive(1, Infinity);

/** Nothing is loaded. Any other module was added on purpose, so a server without it would not be what was asked for. */
export const shippedModules: ValueSyntax<readonly (readonly string[])[]> = {
  ...pathAndArguments,
  parse(line, current) {
    const uses = pathAndArguments.parse(line, current);
    const path = uses.at(-1)?.[0];
    if (path === undefined || SHIPPED_MODULES.includes(moduleFileOf(path))) return uses;
    throw new ConfigurationError(
      `Respite cannot load native modules, and skips only those that come with Redis 8: ${SHIPPED_MODULES.join(', ')}`,
    );
  },
};
