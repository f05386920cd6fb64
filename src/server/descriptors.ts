import { readFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import { ConfigurationError } from '../base/errors.ts';
import { SettingError } from '../engine/config/config.ts';
import type { Engine } from '../engine/engine.ts';
import { descriptorOf } from './fast-socket.ts';

// Each client takes a file descriptor, and a server without any left cannot save or load Lua. As in Redis, `maxclients`
// is therefore held below the process's limit. That is not enough where the process also runs other servers or a user's
// tests, so no connection may keep one of the last few descriptors either.

/** Redis keeps 32, and Node holds about 16 more for itself. */
const KEPT_FROM_MAXCLIENTS = 48;
const KEPT_FOR_FILES = 16;

/** Infinity where there is no /proc. Node's own way to ask, `process.report`, would slow every start. */
function openFileLimit(): number {
  try {
    return Number(/^Max open files +(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'))?.[1] ?? Infinity);
  } catch {
    return Infinity;
  }
}

/** Keeps clients from using up the file descriptors of the process. */
export class DescriptorReserve {
  private limit = Infinity;
  /** The latest `maxclients` that fitted. Going back to it is never refused. */
  private granted = 0;

  constructor(private readonly engine: Engine) {}

  /** Lowers `maxclients` if it is too high, and from then on refuses a change that is. */
  install(): void {
    const { config, logger } = this.engine;
    const most = this.measureMostClients();
    if (most < 1) {
      throw new ConfigurationError(
        `'ulimit -n' is ${this.limit}, and a server needs more than ${KEPT_FROM_MAXCLIENTS}`,
      );
    }
    const wanted = config.values.maxclients;
    if (wanted > most) {
      config.set([['maxclients', String(most)]]);
      logger.warning(
        `maxclients has been reduced to ${most}, because this process may open only ${this.limit} files. ` +
          `For ${wanted} clients, raise 'ulimit -n' to ${wanted + KEPT_FROM_MAXCLIENTS}.`,
      );
    }
    this.granted = config.values.maxclients;
    config.onChange(['maxclients'], () => this.checkChange());
  }

  /** The system hands out the lowest free descriptor, so a high one shows that all below it are taken. */
  isTakenBy(socket: Socket): boolean {
    return descriptorOf(socket) >= this.limit - KEPT_FOR_FILES;
  }

  private checkChange(): void {
    const wanted = this.engine.config.values.maxclients;
    const most = this.measureMostClients();
    if (wanted > Math.max(most, this.granted)) {
      const reason = `The operating system is not able to handle the specified number of clients, try with ${most}`;
      throw new SettingError('maxclients', reason);
    }
    this.granted = wanted;
  }

  /** Asks the system each time, because `prlimit` can raise the limit of a running process. */
  private measureMostClients(): number {
    this.limit = openFileLimit();
    return this.limit - KEPT_FROM_MAXCLIENTS;
  }
}
