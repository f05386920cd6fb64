import type { Clock } from '../base/clock.ts';
import { FakeTimers } from '../base/fake-timers.ts';
import { nextTurn } from '../base/timers.ts';
import { publishServer } from '../embedded/current-server.ts';
import type { RunnerOptions } from '../embedded/runner-options.ts';
import { startServerWith } from '../embedded/standalone.ts';
import type { RespiteServer } from '../embedded/types.ts';
import { variablesOf } from '../embedded/variables.ts';
import type { Engine } from '../engine/engine.ts';
import { Background } from '../server/listeners.ts';
import { redirectedBy } from './addresses.ts';
import { Redirect } from './redirect.ts';

/**
 * A command that a test has sent without waiting must run before the reset, or it would leak into the next test.
 * node-redis writes it in the event loop's next turn, and the server reads it in the one after.
 */
async function letRequestsArrive(): Promise<void> {
  await nextTurn();
  await nextTurn();
}

/** A test file's server, with all that leads the file's code to it. */
export class FileServer {
  /** Tests that have begun and not ended. There are several when they are concurrent or nested. */
  private runningTests = 0;

  private constructor(
    readonly server: RespiteServer,
    readonly clock: Clock,
    readonly redirect: Redirect,
    readonly options: RunnerOptions,
  ) {}

  /** `global` is the one that the test file sees. */
  static async start(options: RunnerOptions, global: typeof globalThis = globalThis): Promise<FileServer> {
    const { redirect: addresses, resetEachTest: _, ...serverOptions } = options;
    let clock!: Clock;
    const prepare = (engine: Engine): void => {
      engine.service(Background).enabled = true;
      clock = engine.clock;
    };
    const server = await startServerWith({ fakeTimers: new FakeTimers(global), prepare }, serverOptions);
    const redirect = new Redirect(redirectedBy(addresses), server);
    redirect.install(global);
    publishServer(global, server);
    // Jest's sandbox has a copy of the variables, and the processes that it spawns get the originals.
    for (const { env } of [process, global.process]) Object.assign(env, variablesOf(server));
    return new FileServer(server, clock, redirect, options);
  }

  /**
   * Makes it the server of another file. Where files share their modules they share those modules' clients, which
   * must stay connected.
   */
  async beginNextFile(): Promise<void> {
    this.runningTests = 0;
    Object.assign(process.env, variablesOf(this.server));
    await this.reset();
  }

  /** A reset would pull the data from under a test that is still running, so it waits for a test that begins alone. */
  async beginTest(): Promise<void> {
    if (this.runningTests++ === 0 && this.options.resetEachTest) await this.reset();
  }

  endTest(): void {
    this.runningTests--;
  }

  async stop(): Promise<void> {
    this.redirect.close();
    await this.server.stop();
  }

  private async reset(): Promise<void> {
    await letRequestsArrive();
    try {
      await this.server.reset();
    } catch {
      // The last test has stopped the server, to see what the application does without it.
      await this.server.restart({ keepData: false });
      await this.server.reset();
    }
  }
}
