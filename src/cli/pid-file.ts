import { rmSync, writeFileSync } from 'node:fs';
import { systemMessageOf } from '../engine/config/system-message.ts';
import type { Engine } from '../engine/engine.ts';

/** Writes the file only once the server listens, so that a second start on the same port leaves the first one's alone. */
export function keepPidFile({ hooks, logger }: Engine, path: string): void {
  // Only a warning, as in Redis, whose stock file names a path that only root may write.
  const attempt = (verb: string, work: () => void): void => {
    try {
      work();
    } catch (error) {
      logger.warning(`Cannot ${verb} the pid file ${path}: ${systemMessageOf(error)}`);
    }
  };
  hooks.starting.add(() =>
    attempt('write', () => {
      writeFileSync(path, `${process.pid}\n`);
      process.once('exit', () => attempt('remove', () => rmSync(path, { force: true })));
    }),
  );
}
