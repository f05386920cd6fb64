'use strict';

// Respite's code comes in parts, which are loaded when they are first needed. A part's file only defines a function, and
// this runs each of those once. Node's own cache of modules would not do: a test may empty it between two parts, as
// `jest.resetModules()` does, and the later part would then get a second copy of the classes that it shares.

const linked = new Map();

/** Stored bytecode is only for code that Node itself loads: not in a bundle, in Jest's sandbox, or on another runtime. */
function openCache() {
  try {
    const Module = process.getBuiltinModule('node:module');
    const { env, versions } = process;
    if (!(module instanceof Module) || versions.bun || versions.deno || env.NODE_DISABLE_COMPILE_CACHE)
      return undefined;
    const { PartCache } = Module.createRequire(module.filename)(`${module.path}/part-cache.cjs`);
    return new PartCache(module.path);
  } catch {
    // A deployment that copies only the required files lacks that one, and Node's permissions may refuse what it reads.
    return undefined;
  }
}

const cache = openCache();

/** A test may have replaced this process's file system, as mock-fs does. Another process still sees the real one. */
function loadThroughAnotherProcess(name) {
  const script = 'process.stdout.write(require("node:fs").readFileSync(process.argv[1]))';
  const { status, stdout } = process
    .getBuiltinModule('node:child_process')
    .spawnSync(process.execPath, ['-e', script, `${module.path}/parts/${name}`], {
      env: { ...process.env, NODE_OPTIONS: '' },
      maxBuffer: 2 ** 24,
    });
  if (status !== 0) return undefined;
  const part = {};
  new Function('module', 'require', stdout.toString())(part, (path) => module.require(path));
  return part.exports;
}

let hasWarned = false;

/** A server that cannot load a command closes the connection. Without a warning, its client would retry in silence. */
function warnOfMissing(name) {
  if (hasWarned) return;
  hasWarned = true;
  process.emitWarning(
    `Respite loads its code when it is first used, and cannot find parts/${name}. ` +
      'If the package has been reinstalled, restart this process.',
  );
}

function load(name, read) {
  try {
    return cache ? cache.load(name) : read();
  } catch (error) {
    if (!['ENOENT', 'MODULE_NOT_FOUND'].includes(error?.code)) throw error;
    const part = loadThroughAnotherProcess(name);
    if (part) return part;
    warnOfMissing(name);
    throw error;
  }
}

/** Returns a part's exports. `read` requires its file, in a way that bundlers can follow. */
module.exports = function link(name, read) {
  if (!linked.has(name)) linked.set(name, load(name, read)(link));
  return linked.get(name);
};
