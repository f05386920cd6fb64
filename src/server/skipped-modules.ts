import { moduleFileOf } from '../engine/config/modules.ts';
import type { Engine } from '../engine/engine.ts';

/** Tells the log of each `loadmodule` line, none of which loads anything. */
export function noteSkippedModules({ config, logger }: Engine): void {
  for (const [path] of config.values.loadmodule) {
    logger.notice(`Skipping the module ${moduleFileOf(path)}: Respite loads no native modules`);
  }
}
