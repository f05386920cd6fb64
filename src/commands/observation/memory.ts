import { syntaxError } from '../../base/errors.ts';
import { command } from '../../engine/definition.ts';
import { ReportFields } from '../../engine/dialects/report-fields.ts';
import type { Engine } from '../../engine/engine.ts';
import { humanBytes, MemoryGauge } from '../../engine/memory-gauge.ts';
import { container } from '../shared/container.ts';
import { replyWith } from '../shared/structured-reply.ts';
import { memoryStats } from './memory-stats.ts';

const REPORT = {
  since: '4.0.0',
  tips: ['nondeterministic_output', 'request_policy:all_shards', 'response_policy:special'],
} as const;

/** MEMORY DOCTOR mentions no amount below this. */
const NOTABLE_BYTES = 32 * 2 ** 20;
const NEARLY_FULL = 0.9;

const usage = command({
  name: 'MEMORY USAGE',
  summary: 'Returns the bytes that a key and its value take.',
  since: '4.0.0',
  flags: ['readonly'],
  syntax: 'key [SAMPLES count:int]',
  keys: ['RO'],
  run({ args, db, reply }) {
    const entry = db.keys.findEvenIfExpired(args.next());
    // The store keeps count of every value's size, so there is nothing to sample.
    while (args.acceptWith('SAMPLES')) if (args.integer() < 0) throw syntaxError();
    args.expectEnd();
    if (entry) reply.integer(db.keys.memoryOf(entry));
    else reply.null();
  },
});

const stats = command({
  ...REPORT,
  name: 'MEMORY STATS',
  summary: 'Breaks down the memory in use.',
  run: ({ engine, reply }) => replyWith(reply, engine.service(ReportFields).keep(memoryStats(engine))),
});

function memoryFindings(engine: Engine): string[] {
  const { used, peak, clientBuffers, replicaBuffers } = engine.service(MemoryGauge).read();
  const { maxmemory, 'maxmemory-policy': policy } = engine.config.values;
  const buffers = clientBuffers + replicaBuffers;
  const findings = [
    maxmemory > 0 &&
      policy === 'noeviction' &&
      used > Number(maxmemory) * NEARLY_FULL &&
      `The data takes ${humanBytes(used)}, and writes fail beyond ${humanBytes(Number(maxmemory))}. Raise maxmemory, or choose a policy that evicts.`,
    peak - used > Math.max(used, NOTABLE_BYTES) &&
      `The data once took ${humanBytes(peak)}, and now takes ${humanBytes(used)}. MEMORY PURGE gives back sparse pages.`,
    buffers > NOTABLE_BYTES &&
      `Connections hold ${humanBytes(buffers)} in buffers. CLIENT LIST shows which, under tot-mem.`,
  ];
  return findings.filter((finding) => finding !== false);
}

const doctor = command({
  ...REPORT,
  name: 'MEMORY DOCTOR',
  summary: 'Looks for memory problems, and gives advice.',
  run: ({ engine, reply }) => reply.verbatim(`${memoryFindings(engine).join('\n') || 'No memory problem found.'}\n`),
});

const mallocStats = command({
  ...REPORT,
  name: 'MEMORY MALLOC-STATS',
  summary: "Returns Node's figures for the memory of the whole process, in bytes.",
  run({ reply }) {
    const lines = Object.entries(process.memoryUsage()).map(([name, bytes]) => `${name}: ${bytes}\n`);
    reply.verbatim(lines.join(''));
  },
});

const purge = command({
  name: 'MEMORY PURGE',
  summary: 'Gives sparsely used pages back at once.',
  since: '4.0.0',
  tips: ['request_policy:all_shards', 'response_policy:all_succeeded'],
  run({ engine: { hooks, keyspace }, reply }) {
    // Compaction moves entries, so it waits until no command can be holding one.
    const stopListening = hooks.unitEnded.add(() => {
      stopListening();
      keyspace.compact(Infinity);
    });
    reply.ok();
  },
});

export const memoryCommands = [
  ...container({ name: 'MEMORY', summary: 'Shows where memory goes.', since: '4.0.0' }, '4.0.0'),
  ...[usage, stats, doctor, mallocStats, purge],
];
