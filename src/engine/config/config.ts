import { resolve } from 'node:path';
import { ConfigurationError, messageOf } from '../../base/errors.ts';
import { Hook } from '../../base/hook.ts';
import { RELEASE_NAMES, type Release } from '../dialects/releases.ts';
import type { Parameter } from './parameter.ts';
import type { PARAMETERS } from './parameters.ts';
import { PARAMETER_NAMES, type ParameterName, parameterOf, ReleaseParameters } from './release-parameters.ts';

export { findParameter, PARAMETER_NAMES, type ParameterName, parameterOf } from './release-parameters.ts';

export type ConfigValues = {
  readonly [Name in ParameterName]: (typeof PARAMETERS)[Name] extends Parameter<infer Value> ? Value : never;
};
/** A parameter and its value as typed. */
export type Setting = readonly [name: ParameterName, text: string];

const defaultOf = ({ syntax, default: text }: Parameter<unknown>): unknown => syntax.parse(text, undefined);

/** Without `dir`, which depends on the moment. */
const FIXED_DEFAULTS = Object.fromEntries(
  PARAMETER_NAMES.map((name) => [name, name === 'dir' ? '' : defaultOf(parameterOf(name))]),
) as ConfigValues;

function defaultsOf(parameters: ReleaseParameters): ConfigValues {
  const { release } = parameters;
  const varying = release === 'none' ? [] : PARAMETER_NAMES.filter((name) => parameterOf(name).variants?.[release]);
  const own = Object.fromEntries(varying.map((name) => [name, defaultOf(parameters.get(name))]));
  return { ...FIXED_DEFAULTS, ...own, dir: process.cwd(), emulate: release };
}

/** The release that settings ask for. A name that is none is refused later, when the settings are applied. */
export function releaseIn(settings: readonly Setting[]): Release | 'none' {
  const text = settings.findLast(([name]) => name === 'emulate')?.[1].toLowerCase();
  return RELEASE_NAMES.find((release) => release === text) ?? 'none';
}

export class SettingError extends ConfigurationError {
  constructor(
    readonly parameter: string,
    readonly reason: string,
    /** Which of the settings it is, if that is known. */
    readonly index?: number,
  ) {
    super(`${parameter}: ${reason}`);
  }
}

/** One server's configuration. */
export class Config {
  readonly parameters: ReleaseParameters;
  readonly defaults: ConfigValues;
  values: ConfigValues;
  /** The absolute path of the file that it was read from. */
  file: string | undefined = undefined;
  /** Where each parameter was given at the start, in order: `redis.conf:12`, or nothing for a flag. */
  readonly places = new Map<ParameterName, string[]>();
  /** Set by whoever applies a parameter that is `appliedLater`. It rejects if the latest change could not be applied. */
  applying: Promise<void> = Promise.resolve();
  /** A listener that throws refuses the change. All then hear of the way back. */
  readonly changed = new Hook<[names: readonly ParameterName[]]>();

  /** The release comes first, because defaults and syntaxes depend on it. */
  constructor(release: Release | 'none' = 'none') {
    this.parameters = new ReleaseParameters(release);
    this.defaults = defaultsOf(this.parameters);
    this.values = this.defaults;
  }

  /** The value as CONFIG GET shows it. */
  format(name: ParameterName): string {
    return this.parameters.get(name).syntax.format(this.values[name]);
  }

  /** Names one use of a directive, for a fault that shows only once the server is put together. */
  placeOf(name: ParameterName, use: number): string {
    return this.places.get(name)?.[use] || `--${name}`;
  }

  /** Where a path from a parameter points. */
  resolvePath(path: string): string {
    return resolve(this.values.dir, path);
  }

  /** Applies all of the settings or, with a SettingError, none. */
  set(settings: readonly Setting[]): void {
    const before = this.values;
    const after: Record<ParameterName, unknown> = { ...before };
    for (const [index, [name, text]] of settings.entries()) {
      try {
        after[name] = this.parameters.get(name).syntax.parse(text, after[name]);
      } catch (error) {
        throw new SettingError(name, messageOf(error), index);
      }
    }
    const names = settings.map(([name]) => name);
    for (const [index, name] of names.entries()) {
      const fault = this.parameters.get(name).fault?.(name, after);
      if (fault) throw new SettingError(name, fault, index);
    }
    try {
      this.values = after as ConfigValues;
      this.changed.run(names);
    } catch (error) {
      this.values = before;
      this.changed.run(names);
      throw error instanceof SettingError ? error : new SettingError(names[0], messageOf(error));
    }
  }

  onChange(names: readonly ParameterName[], listener: () => void): void {
    this.changed.add((changed) => {
      if (changed.some((name) => names.includes(name))) listener();
    });
  }
}
