import type { Config } from '../engine/config/config.ts';

/** FT.CONFIG's names for parameters of CONFIG. */
export const SETTINGS = {
  DEFAULT_DIALECT: 'search-default-dialect',
  TIMEOUT: 'search-timeout',
  ON_TIMEOUT: 'search-on-timeout',
  MINPREFIX: 'search-min-prefix',
  MAXEXPANSIONS: 'search-max-prefix-expansions',
  MAXPREFIXEXPANSIONS: 'search-max-prefix-expansions',
  MAXSEARCHRESULTS: 'search-max-search-results',
  MAXAGGREGATERESULTS: 'search-max-aggregate-results',
  CURSOR_MAX_IDLE: 'search-cursor-max-idle',
} as const;
export type SettingName = keyof typeof SETTINGS;

export class Settings {
  constructor(private readonly config: Config) {}

  get(name: SettingName): string {
    return this.config.format(SETTINGS[name]);
  }
}
