import { matchesGlob } from '../../base/glob.ts';
import { type Config, PARAMETER_NAMES, type ParameterName, parameterOf } from '../../engine/config/config.ts';
import { bytesOfText } from '../../engine/config/encoding.ts';
import { command } from '../../engine/definition.ts';
import { isModuleEnabled } from '../../engine/modules.ts';
import { ADMIN } from './flags.ts';

/** The parameter that CONFIG knows by this name. */
export function findRuntimeParameter({ parameters, values }: Config, typed: string): ParameterName | undefined {
  const name = parameters.find(typed);
  if (!name) return undefined;
  const { access, module } = parameterOf(name);
  return access !== 'start-only' && (!module || isModuleEnabled(values, module)) ? name : undefined;
}

/** An exact name is answered as it was typed, and finds a hidden parameter too. */
function namesMatching({ parameters }: Config, pattern: string): string[] {
  if (!/[*?[]/.test(pattern)) return [pattern];
  const lowerCase = pattern.toLowerCase();
  return PARAMETER_NAMES.filter((name) => !parameters.get(name).hidden)
    .filter((name) => pattern !== '*' || !parameters.get(name).unlisted)
    .flatMap((name) => parameters.namesOf(name))
    .filter((name) => matchesGlob(lowerCase, name));
}

export const configGet = command({
  name: 'CONFIG GET',
  summary: 'Returns the parameters whose names match any of the patterns, with their values.',
  since: '2.0.0',
  flags: ADMIN,
  syntax: 'parameter...',
  run({ args, engine, reply }) {
    const found = new Map<string, [shown: string, name: ParameterName]>();
    while (!args.done) {
      for (const shown of namesMatching(engine.config, args.text())) {
        const name = findRuntimeParameter(engine.config, shown);
        if (name && !found.has(shown.toLowerCase())) found.set(shown.toLowerCase(), [shown, name]);
      }
    }
    reply.map(found.size);
    for (const [shown, name] of found.values()) {
      reply.bulk(shown);
      reply.bulk(bytesOfText(engine.config.format(name)));
    }
  },
});
