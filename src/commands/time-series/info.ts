import { wrongArity } from '../../base/errors.ts';
import type { Int64 } from '../../base/int64.ts';
import { command } from '../../engine/definition.ts';
import type { Reply } from '../../resp/reply.ts';
import type { Chunk } from '../../types/time-series/chunk.ts';
import { Links } from '../../types/time-series/links.ts';
import type { Rule } from '../../types/time-series/rule.ts';
import { seriesToRead } from './lookup.ts';
import { openNamed, replyLabels } from './replies.ts';
import { policyOfSeries } from './settings.ts';

/** By name, an integer or the function that writes something else. */
type Fields = Readonly<Record<string, Int64 | (() => void)>>;

function replyFields(reply: Reply, fields: Fields): void {
  reply.map(Object.keys(fields).length);
  for (const [name, value] of Object.entries(fields)) {
    reply.status(name);
    if (typeof value === 'function') value();
    else reply.integer(value);
  }
}

function replyRules(reply: Reply, rules: readonly Rule[]): void {
  reply.nestedMap(rules.length);
  for (const { destination, duration, aggregatorName, alignment } of rules) {
    openNamed(reply, destination, 3);
    reply.integer(duration);
    reply.status(aggregatorName.toUpperCase());
    reply.integer(alignment);
  }
}

function replyChunks(reply: Reply, chunks: readonly Chunk[]): void {
  reply.array(chunks.length);
  for (const { firstTime, lastTime, count, size } of chunks) {
    replyFields(reply, {
      startTimestamp: firstTime,
      endTimestamp: lastTime,
      samples: count,
      size,
      bytesPerSample: () => reply.double(count === 0 ? 0 : Math.fround(size / count)),
    });
  }
}

export const info = command({
  name: 'TS.INFO',
  summary: 'Returns the settings, labels, rules and size of a time series.',
  since: '1.0.0',
  flags: ['readonly'],
  categories: ['read', 'fast', 'timeseries'],
  syntax: 'key [DEBUG]',
  keys: ['RO access'],
  run(call) {
    const { args, command, db, reply } = call;
    if (args.remaining > 2) throw wrongArity(command.name);
    const key = args.next();
    const series = seriesToRead(db, key);
    const { samples } = series;
    const links = new Links(db, 'read');
    replyFields(reply, {
      totalSamples: samples.count - samples.countBefore(series.retainedFrom),
      memoryUsage: series.bytes + series.overhead,
      firstTimestamp: series.sampleAfter(-1)?.time ?? 0,
      lastTimestamp: samples.lastTime,
      retentionTime: series.retention,
      chunkCount: samples.chunks.length,
      chunkSize: samples.chunkSize,
      chunkType: () => reply.status(samples.compressed ? 'compressed' : 'uncompressed'),
      duplicatePolicy: () => reply.status(policyOfSeries(call, series)),
      labels: () => replyLabels(reply, series.labels),
      sourceKey: () => reply.bulkOrNull(links.ruleInto(key.toString(), series) && series.source),
      rules: () => replyRules(reply, links.rulesOf(key.toString(), series)),
      ignoreMaxTimeDiff: series.ignoreMaxTimeDiff,
      ignoreMaxValDiff: () => reply.double(series.ignoreMaxValueDiff),
      ...(args.accept('DEBUG') && {
        keySelfName: () => reply.bulk(key),
        Chunks: () => replyChunks(reply, samples.chunks),
      }),
    });
  },
});
