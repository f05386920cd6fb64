import type { Client } from './client.ts';
import { IMPORT_MODE } from './dialects/valkey-features.ts';
import type { Engine } from './engine.ts';

/**
 * Valkey's `import-mode`, for a tool that copies another server's data in. As on a replica, expired keys are hidden and
 * stay, since the source decides when they go. The tool's own connections still see them.
 */
export class ImportMode {
  readonly sources = new WeakSet<Client>();
  private stopListening: (() => void) | undefined = undefined;

  constructor(private readonly engine: Engine) {}

  install(): void {
    const { config, dialect, hooks } = this.engine;
    if (!dialect.has(IMPORT_MODE)) return;
    this.follow();
    config.onChange(['import-mode'], () => this.follow());
    hooks.describeClient.add((client, { flags }) => {
      if (this.sources.has(client)) flags.add('I');
    });
  }

  private follow(): void {
    const { engine } = this;
    const isOn = engine.config.values['import-mode'];
    engine.holdExpiry('import', isOn);
    this.stopListening?.();
    this.stopListening = undefined;
    if (!isOn) return;
    // The end of the unit puts the server's mode back.
    this.stopListening = engine.hooks.beforeCommand.add(({ client }) => {
      if (this.sources.has(client)) engine.keyspace.state.expiryMode = 'ignore';
    });
  }
}
