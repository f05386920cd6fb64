import type { Dialect } from '../dialects/dialect.ts';
import { dialectOf, type Release } from '../dialects/releases.ts';
import type { Parameter } from './parameter.ts';
import { PARAMETERS } from './parameters.ts';

export type ParameterName = keyof typeof PARAMETERS;

export const parameterOf = (name: ParameterName): Parameter<unknown> => PARAMETERS[name];
export const PARAMETER_NAMES = Object.keys(PARAMETERS) as readonly ParameterName[];

/** All that any release calls a parameter, its own name first. */
export function allNamesOf(name: ParameterName): string[] {
  const { alias, names } = parameterOf(name);
  const spellings = alias ? [name, alias] : [name];
  return names ? [...new Set([...spellings, ...Object.keys(names)])] : spellings;
}

const BY_ANY_NAME: ReadonlyMap<string, ParameterName> = new Map(
  PARAMETER_NAMES.flatMap((name) => allNamesOf(name).map((each) => [each, name] as const)),
);

/** The parameter that any release knows by this name, in any letter case. */
export const findParameter = (name: string): ParameterName | undefined => BY_ANY_NAME.get(name.toLowerCase());

/** The parameters as one release has them. */
export class ReleaseParameters {
  private readonly dialect: Dialect;

  constructor(readonly release: Release | 'none') {
    this.dialect = dialectOf(release);
  }

  get(name: ParameterName): Parameter<unknown> {
    const parameter = parameterOf(name);
    const variant = this.release === 'none' ? undefined : parameter.variants?.[this.release];
    return variant ? { ...parameter, ...variant } : parameter;
  }

  /** What CONFIG calls a parameter. There is no name if the release lacks it. */
  namesOf(name: ParameterName): string[] {
    const { since, names } = this.get(name);
    if (since && !this.dialect.has(since)) return [];
    return allNamesOf(name).filter((each) => !names?.[each] || this.dialect.has(names[each]));
  }

  find(typed: string): ParameterName | undefined {
    const name = findParameter(typed);
    return name && this.namesOf(name).includes(typed.toLowerCase()) ? name : undefined;
  }

  /** Like `find`, except that a server which emulates no release starts from the file of any. */
  findAtStart(typed: string): ParameterName | undefined {
    return this.release === 'none' ? findParameter(typed) : this.find(typed);
  }
}
