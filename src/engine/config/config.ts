import { resolve } from 'node:path';
import { ConfigurationError, messageOf } from '../../base/errors.ts';
import { Hook } from '../../base/hook.ts';
import type { Parameter } from './parameter.ts';
import { PARAMETERS } from './parameters.ts';

export type ParameterName = keyof typeof PARAMETERS;
export type ConfigValues = {
  readonly [Name in ParameterName]: (typeof PARAMETERS)[Name] extends Parameter<infer Value> ? Value : never;
};
/** A parameter and its value as typed. */
export type Setting = readonly [name: ParameterName, text: string];

export const parameterOf = (name: ParameterName): Parameter<unknown> => PARAMETERS[name];
export const PARAMETER_NAMES = Object.keys(PARAMETERS) as readonly ParameterName[];

const BY_ANY_NAME: ReadonlyMap<string, ParameterName> = new Map(
  PARAMETER_NAMES.flatMap((name) => [name, parameterOf(name).alias ?? name].map((each) => [each, name] as const)),
);

const defaultOf = (name: ParameterName): unknown =>
  parameterOf(name).syntax.parse(parameterOf(name).default, undefined);

/** Without `dir`, which depends on the moment. */
const FIXED_DEFAULTS = Object.fromEntries(
  PARAMETER_NAMES.map((name) => [name, name === 'dir' ? '' : defaultOf(name)]),
) as ConfigValues;

/** The parameter with this name or older name, in any letter case. */
export const findParameter = (name: string): ParameterName | undefined => BY_ANY_NAME.get(name.toLowerCase());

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
  readonly defaults: ConfigValues = { ...FIXED_DEFAULTS, dir: process.cwd() };
  values = this.defaults;
  /** The absolute path of the file that it was read from. */
  file: string | undefined = undefined;
  /** Where each parameter was given at the start, in order: `redis.conf:12`, or nothing for a flag. */
  readonly places = new Map<ParameterName, string[]>();
  /** Set by whoever applies a parameter that is `appliedLater`. It rejects if the latest change could not be applied. */
  applying: Promise<void> = Promise.resolve();
  /** A listener that throws refuses the change. All then hear of the way back. */
  readonly changed = new Hook<[names: readonly ParameterName[]]>();

  /** The value as CONFIG GET shows it. */
  format(name: ParameterName): string {
    return parameterOf(name).syntax.format(this.values[name]);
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
        after[name] = parameterOf(name).syntax.parse(text, after[name]);
      } catch (error) {
        throw new SettingError(name, messageOf(error), index);
      }
    }
    const names = settings.map(([name]) => name);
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
