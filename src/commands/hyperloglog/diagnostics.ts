import { ReplyError } from '../../base/errors.ts';
import type { Random } from '../../base/random.ts';
import { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { emptyRegisters, REGISTER_VALUES, REGISTERS } from '../../types/hyperloglog/registers.ts';
import { Sketch } from '../../types/hyperloglog/sketch.ts';
import { changeSketch, maxSparseBytesOf, sketchOf } from './sketches.ts';

const SELF_TEST_ELEMENTS = 100_000;
/** Six standard errors. */
const TOLERATED_ERROR = (6 * 1.04) / Math.sqrt(REGISTERS);

/** There are no vector instructions to switch on, so the answer is that of a Redis built without them. */
function switchSimd({ args, reply }: Call): void {
  if (!args.acceptOneOf(['ON', 'OFF'])) throw new ReplyError('ERR Argument must be ON or OFF');
  reply.status('disabled');
}

const pfdebug = command({
  name: 'PFDEBUG',
  summary: 'Looks inside a HyperLogLog: GETREG, DECODE, ENCODING or TODENSE.',
  since: '2.8.9',
  flags: ['write', 'denyoom', 'admin'],
  syntax: 'subcommand key',
  keys: ['RW access'],
  run(call) {
    const { args, db, reply } = call;
    const action = args.next();
    if (action.is('SIMD')) return switchSimd(call);
    const key = args.next();
    const entry = db.keys.findForWrite(key);
    if (!entry) throw new ReplyError('ERR The specified key does not exist');
    const sketch = sketchOf(db, entry);
    const makeDense = (): boolean => changeSketch(db, key, entry, undefined, (stored) => stored.makeDense());
    if (action.is('ENCODING')) reply.status(sketch.isDense ? 'dense' : 'sparse');
    else if (action.is('TODENSE')) reply.flag(makeDense());
    else if (action.is('DECODE')) {
      if (sketch.isDense) throw new ReplyError('ERR HLL encoding is not sparse');
      reply.bulk(sketch.describeRuns());
    } else if (action.is('GETREG')) {
      reply.array(REGISTERS);
      for (const register of sketch.mergeInto(emptyRegisters())) reply.integer(register);
      makeDense();
    } else throw new ReplyError(`ERR Unknown PFDEBUG subcommand '${action.toString().split('\0', 1)[0]}'`);
  },
});

function checkRegisters(random: Random): void {
  const written = emptyRegisters().map(() => random.below(REGISTER_VALUES));
  const sketch = Sketch.empty();
  sketch.absorb(written, 0);
  const wrong = sketch.mergeInto(emptyRegisters()).findIndex((register, index) => register !== written[index]);
  if (wrong >= 0) throw new ReplyError(`TESTFAILED register ${wrong} does not hold what was written to it`);
}

function checkCounts(random: Random, maxSparseBytes: number): void {
  const [sparse, dense] = [Sketch.empty(), Sketch.empty()];
  dense.makeDense();
  const element = Slice.from(random.hex(12));
  for (let added = 1, checkpoint = 1; added <= SELF_TEST_ELEMENTS; added++) {
    element.view.setInt32(0, added);
    sparse.add(element, maxSparseBytes);
    dense.add(element, maxSparseBytes);
    if (added < checkpoint) continue;
    checkpoint *= 10;
    const count = Number(dense.count());
    if (sparse.count() !== count) throw new ReplyError(`TESTFAILED the encodings disagree at ${added} elements`);
    // In a small set, one collision is a large relative error.
    if (Math.abs(count - added) > added * TOLERATED_ERROR + 2)
      throw new ReplyError(`TESTFAILED ${added} elements were counted as ${count}`);
  }
}

const pfselftest = command({
  name: 'PFSELFTEST',
  summary: 'Checks the encodings and the accuracy of HyperLogLogs on random data.',
  since: '2.8.9',
  flags: ['admin'],
  run(call) {
    checkRegisters(call.engine.random);
    checkCounts(call.engine.random, maxSparseBytesOf(call));
    call.reply.ok();
  },
});

export const diagnosticCommands = [pfdebug, pfselftest];
