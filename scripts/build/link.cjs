'use strict';

// Respite's code comes in parts, which are loaded when they are first needed. A part's file only defines a function, and
// this runs each of those once. Node's own cache of modules would not do: a test may empty it between two parts, as
// `jest.resetModules()` does, and the later part would then get a second copy of the classes that it shares.

const linked = new Map();

/** Returns a part's exports. `read` requires its file, in a way that bundlers can follow. */
module.exports = function link(name, read) {
  if (!linked.has(name)) linked.set(name, read()(link));
  return linked.get(name);
};
