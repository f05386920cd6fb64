import { Slice } from '../../src/bytes/slice.ts';
import { command } from '../../src/engine/definition.ts';
import { Collection } from '../../src/store/collection.ts';
import { moduleValue } from '../../src/types/module-value.ts';
import { valueType } from '../../src/types/value-type.ts';

// A tally is a list of numbers. The type exists only here, which shows that a descriptor is all that a server needs.

class Tally extends Collection {
  numbers = [];

  get size() {
    return this.numbers.length;
  }

  get bytes() {
    return this.size * 8;
  }

  get overhead() {
    return 0;
  }

  get encoding() {
    return 'raw';
  }

  clone() {
    return Object.assign(new this.constructor(), { numbers: [...this.numbers] });
  }

  pack() {
    return Slice.from(this.numbers.join());
  }

  unpack(packed) {
    this.numbers = packed.toString().split(',').map(Number);
  }

  release() {}
}

/** A type of its own for each `name`, which has nine letters, with the commands `prefix.ADD` and `prefix.GET`. */
export function tallyExtension({ name = 'Tally-Tst', prefix = 'TALLY', version = 1 } = {}) {
  class Value extends Tally {}

  const type = valueType({
    name,
    Value,
    events: { letter: 'd', names: ['tally.add'] },
    rdb: moduleValue({
      name,
      version,
      *read(input) {
        const tally = new Value();
        const count = yield* input.step(() => input.unsigned());
        yield* input.steps(count, () => tally.numbers.push(input.signed()));
        return tally;
      },
      write(tally, output) {
        output.unsigned(tally.size);
        for (const number of tally.numbers) output.signed(number);
      },
    }),
    digest: { code: 5, add: (tally, digest) => digest.append(tally.numbers.join()) },
  });

  const add = command({
    name: `${prefix}.ADD`,
    summary: 'Appends a number to a tally.',
    since: '8.0.0',
    flags: ['write', 'denyoom'],
    syntax: 'key number',
    keys: ['RW insert'],
    run({ args, db, reply }) {
      const key = args.next();
      const number = Number(args.next().toString());
      const tally = db.collections.findOrCreate(key, Value);
      tally.numbers.push(number);
      db.collections.changed(tally, 'tally.add');
      reply.integer(tally.size);
    },
  });

  const get = command({
    name: `${prefix}.GET`,
    summary: "Returns a tally's numbers.",
    since: '8.0.0',
    flags: ['readonly'],
    syntax: 'key',
    keys: ['RO access'],
    run({ args, db, reply }) {
      const numbers = db.collections.findForRead(args.next(), Value)?.numbers ?? [];
      reply.array(numbers.length);
      for (const number of numbers) reply.integer(number);
    },
  });

  return { types: [type], families: [{ group: 'generic', commands: [add, get] }] };
}

export const tallySample = {
  type: 'Tally-Tst',
  extension: tallyExtension(),
  create: (key) => [7, -300].map((number) => ['TALLY.ADD', key, number]),
  read: (key) => ['TALLY.GET', key],
  content: [7, -300],
  encoding: 'raw',
  // No real server has this type. By Redis's rule it is sha1(sha1(sha1(00 00 00 05)) xor sha1('7,-300')).
  digest: '795112c1c0c785f19a5a436b8b9b0568b636b496',
  change: (key) => ['TALLY.ADD', key, 1],
  notification: { letter: 'd', event: 'tally.add' },
  shapes: { tallies: (key) => [['TALLY.ADD', key, 1]] },
};
