import { moduleFileOf } from '../engine/config/modules.ts';
import type { ModuleName } from '../engine/dialects/dialect.ts';
import type { Engine } from '../engine/engine.ts';
import { UNUSED_SEARCH } from '../engine/info.ts';
import type { Module } from '../engine/modules.ts';

/** Search indexes JSON documents, where a server has both. */
const DEPENDENCIES: readonly { readonly user: ModuleName; readonly used: ModuleName }[] = [
  { user: 'search', used: 'json' },
];

function infoLineOf({ id, name, version }: Module, enabled: readonly Module[]): string {
  const related = (isRelated: (other: ModuleName) => boolean): string =>
    enabled.flatMap((other) => (isRelated(other.id) ? other.name : [])).join('|');
  const usedBy = related((other) => DEPENDENCIES.some(({ user, used }) => user === other && used === id));
  const using = related((other) => DEPENDENCIES.some(({ user, used }) => user === id && used === other));
  const options = id === 'vectorset' ? 'handle-io-errors|handle-repl-async-load' : 'handle-io-errors';
  return `name=${name},ver=${version},api=1,filters=0,usedby=[${usedBy}],using=[${using}],options=[${options}]`;
}

const dotted = (version: number): string => [10_000, 100, 1].map((unit) => Math.floor(version / unit) % 100).join('.');

/** Names the modules in INFO, without loading them, and tells the log of each `loadmodule` line, which loads nothing. */
export function installModuleReports({ config, info, logger, modules: { enabled } }: Engine): void {
  info.add('Modules', () => ({ module: enabled.map((module) => infoLineOf(module, enabled)) }));
  const search = enabled.find(({ id }) => id === 'search');
  if (search) info.add('Search', () => ({ search_version: dotted(search.version), ...UNUSED_SEARCH }));
  for (const [path] of config.values.loadmodule) {
    logger.notice(`Skipping the module ${moduleFileOf(path)}: Respite loads no native modules`);
  }
}
