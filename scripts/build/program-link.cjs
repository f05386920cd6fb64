// The program's version of link.cjs. It may run for months, and must still find a part after the package has been
// upgraded or removed, or when no file descriptor is free. So its parts stand in one file, which it keeps open.
//
// `places` has each part's offset and length in that file. `atStart` has the functions of those that every start needs.
module.exports = function linkFrom(path, places, atStart) {
  const { openSync, readSync } = require('node:fs');
  const descriptor = openSync(path, 'r');
  const linked = new Map();

  function read(name) {
    const [offset, length] = places[name];
    const source = Buffer.allocUnsafe(length);
    readSync(descriptor, source, 0, length, offset);
    const part = {};
    const filename = `${require('node:path').dirname(path)}/parts/${name}`;
    require('node:vm').compileFunction(source.toString(), ['module', 'require'], { filename })(part, require);
    return part.exports;
  }

  return function link(name) {
    if (!linked.has(name)) linked.set(name, (atStart[name] ?? read(name))(link));
    return linked.get(name);
  };
};
