import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { FileServer } from '../file-server.ts';
import { runnerOptionsOf } from '../options.ts';
import { offerToChildren } from './children.ts';
import { KeepAlive } from './keep-alive.ts';

// Mocha takes no hooks from a module that Node imports, and its root hooks run too late for a file's imports. So three
// of its public methods are wrapped. With `--parallel` a worker has a `Mocha` for each file; otherwise one has them all.

interface Suite {
  readonly file?: string;
  on(event: 'suite', listener: (child: Suite) => void): void;
  beforeAll(title: string, hook: () => Promise<void>): void;
  beforeEach(title: string, hook: (this: { currentTest?: { file?: string } }) => Promise<void>): void;
}

interface Mocha {
  readonly suite: Suite;
  rootHooks(...args: unknown[]): unknown;
  loadFilesAsync(...args: unknown[]): Promise<void>;
  run(done?: (failures: number) => void): unknown;
}

/** The path of this process's script, if that is Mocha's program or its worker. */
export function mochaScript(): string | undefined {
  const [, script] = process.argv;
  const path = script && existsSync(script) ? realpathSync(script) : '';
  return /[\\/]node_modules[\\/]mocha[\\/](bin|lib)[\\/]/.test(path) ? path : undefined;
}

function addHooks(root: Suite, file: FileServer): void {
  let runningFile: string | undefined;
  const enter = async (path: string | undefined): Promise<void> => {
    const isNext = runningFile !== undefined && path !== runningFile;
    runningFile = path;
    if (isNext) await file.beginNextFile();
  };
  // A suite is announced before its body runs, so this hook comes before the suite's own.
  root.on('suite', (suite) => suite.beforeAll('Respite', () => enter(suite.file)));
  root.beforeEach('Respite', async function () {
    await enter(this.currentTest?.file);
    // Mocha runs one test at a time.
    await file.beginTest().finally(() => file.endTest());
  });
}

function wrap(prototype: Mocha, file: FileServer): void {
  const { rootHooks, loadFilesAsync, run } = prototype;
  const keepAlive = KeepAlive.watching(file);
  const hooked = new WeakSet<Suite>();
  const hook = ({ suite }: Mocha): void => {
    if (!hooked.has(suite)) addHooks(suite, file);
    hooked.add(suite);
  };
  let hasRun = false;

  prototype.rootHooks = function (...args) {
    hook(this);
    return rootHooks.apply(this, args);
  };
  prototype.loadFilesAsync = async function (...args) {
    hook(this);
    if (hasRun) await file.beginNextFile();
    return loadFilesAsync.apply(this, args);
  };
  prototype.run = function (done) {
    hasRun = true;
    const release = keepAlive.hold();
    return run.call(this, (failures) => {
      release();
      keepAlive.finish();
      done?.(failures);
    });
  };
}

export async function setUpMocha(script: string): Promise<void> {
  const { default: Mocha } = await import(pathToFileURL(createRequire(script).resolve('mocha')).href);
  const file = await FileServer.start(runnerOptionsOf(process.env));
  offerToChildren(file);
  wrap(Mocha.prototype, file);
}
