import { standardize } from './environment.ts';
import { watchFolder } from './working-folder.ts';

/** Runs once, before Vitest starts its workers. What it returns runs after the last test. */
export default function setup({ config }) {
  standardize(process.env);
  // In watch mode, files change because somebody edits them.
  if (config.watch) return undefined;
  const changes = watchFolder(config.root);
  return () => {
    const found = changes();
    if (found.length === 0) return;
    process.exitCode = 1;
    throw new Error(
      `The working folder changed while the tests ran: ${found.join(', ')}. ` +
        'If a test did that, give its server a temporaryFolder() as `dir`.',
    );
  };
}
