import type { TestEnvironment } from 'jest-environment-node';
import { ConfigurationError } from '../../base/errors.ts';
import { FakeTimers } from '../../base/fake-timers.ts';
import { startClusterWith } from '../../embedded/cluster.ts';
import { startServerWith } from '../../embedded/standalone.ts';
import * as library from '../../index.ts';
import { FileServer } from '../file-server.ts';
import { runnerOptionsOf } from '../options.ts';
import { LIBRARY } from './library-key.ts';

/** Under this condition the package's main entry is `sandbox.ts`, so a test file does not compile the server again. */
const EXPORT_CONDITION = 'respite-jest';

/** The likeliest options to be put beside Jest's own, where they would do nothing. */
const OFTEN_MISPLACED = ['emulate', 'redirect', 'resetEachTest'];

export type Environment = typeof TestEnvironment;
type Parameters = ConstructorParameters<Environment>;

/** What we read of jest-circus's events. */
interface TestEvent {
  readonly name: string;
}

/** The library as one sandbox needs it: with that file's server, and following that file's fake timers. */
function libraryFor(global: typeof globalThis, server: library.RespiteServer): typeof library {
  const fakeTimers = new FakeTimers(global);
  return {
    ...library,
    currentServer: () => server,
    startServer: (options) => startServerWith({ fakeTimers }, options),
    startCluster: (options) => startClusterWith(fakeTimers, options),
  };
}

/** Adds a server for each test file to one of Jest's environments. Jest loads it outside the sandbox, once a worker. */
export function withRespite(Base: Environment): Environment {
  return class RespiteEnvironment extends Base {
    readonly #given: Record<string, unknown>;
    #file: FileServer | undefined = undefined;

    constructor(config: Parameters[0], context: Parameters[1]) {
      // Jest's Node environment would make a global variable of our options.
      const { respite: _, ...testEnvironmentOptions } = config.projectConfig.testEnvironmentOptions;
      super({ ...config, projectConfig: { ...config.projectConfig, testEnvironmentOptions } }, context);
      this.#given = config.projectConfig.testEnvironmentOptions;
    }

    override async setup(): Promise<void> {
      await super.setup();
      const misplaced = OFTEN_MISPLACED.find((name) => name in this.#given);
      if (misplaced) throw new ConfigurationError(`write testEnvironmentOptions: { respite: { ${misplaced}: … } }`);
      this.#file = await FileServer.start(runnerOptionsOf(process.env, this.#given.respite), this.global);
      const own = libraryFor(this.global, this.#file.server);
      Object.defineProperty(this.global, LIBRARY, { value: () => own, configurable: true });
    }

    async handleTestEvent(event: TestEvent): Promise<void> {
      if (event.name === 'test_started') await this.#file?.beginTest();
      else if (event.name === 'test_done') this.#file?.endTest();
      // By `teardown`, Jest would fail the run for a line that a client logs as it closes.
      else if (event.name === 'run_finish') await this.#file?.redirect.letEndedSocketsClose();
    }

    override exportConditions(): string[] {
      return [...super.exportConditions(), EXPORT_CONDITION];
    }

    override async teardown(): Promise<void> {
      await this.#file?.stop();
      this.#file = undefined;
      await super.teardown();
    }
  };
}
