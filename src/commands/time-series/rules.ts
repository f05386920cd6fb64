import { wrongArity } from '../../base/errors.ts';
import { command } from '../../engine/definition.ts';
import { Links } from '../../types/time-series/links.ts';
import { MAX_RULES, Rule } from '../../types/time-series/rule.ts';
import { seriesToChange } from './lookup.ts';
import { aggregatorsOf, failure, timestampOf } from './words.ts';

const createRule = command({
  name: 'TS.CREATERULE',
  summary: 'Makes a time series write an aggregate of each time bucket to another.',
  since: '1.0.0',
  flags: ['write', 'fast'],
  categories: ['write', 'timeseries'],
  syntax: 'source:key destination:key AGGREGATION aggregator duration:int [alignment:int]',
  keys: ['RW access update', 'RW access update'],
  arity: -5,
  run({ args, command, db, engine, reply }) {
    const [sourceKey, destinationKey] = args.take(2);
    if (!args.acceptWith('AGGREGATION', 2) || args.remaining > 3) throw wrongArity(command.name);
    const { names, duration } = aggregatorsOf(args.take(2));
    if (names.length > 1) throw failure('CREATERULE requires exactly one aggregation type');
    const alignment = args.done ? 0 : timestampOf(args.next(), "Couldn't parse alignTimestamp");
    if (sourceKey.equals(destinationKey)) throw failure('the source key and destination key should be different');
    engine.heap.ensureRoomToKeep(sourceKey.length + destinationKey.length);

    const links = new Links(db, 'write');
    const [from, to] = [sourceKey.toString(), destinationKey.toString()];
    const source = seriesToChange(db, sourceKey);
    if (links.ruleInto(from, source)) throw failure('the source key already has a source rule');
    const destination = seriesToChange(db, destinationKey);
    if (links.rulesOf(to, destination).length > 0) throw failure('the destination key already has a dst rule');
    if (links.ruleInto(to, destination)) throw failure('the destination key already has a src rule');
    const rules = links.rulesOf(from, source).filter((rule) => rule.destination !== to);
    if (rules.length >= MAX_RULES) throw failure(`the source key already has ${MAX_RULES} rules`);

    source.rules = [...rules, new Rule(to, names[0], duration, alignment)];
    source.source = undefined;
    destination.rules = [];
    destination.source = from;
    db.collections.changed(source, 'ts.createrule:src');
    db.collections.changed(destination, 'ts.createrule:dest');
    reply.ok();
  },
});

const deleteRule = command({
  name: 'TS.DELETERULE',
  summary: 'Ends a compaction rule. Its destination keeps its samples.',
  since: '1.0.0',
  flags: ['write'],
  categories: ['write', 'fast', 'timeseries'],
  syntax: 'source:key destination:key',
  keys: ['RW access update', 'RW access update'],
  run({ args, db, reply }) {
    const [sourceKey, destinationKey] = args.take(2);
    const source = seriesToChange(db, sourceKey);
    const rules = new Links(db, 'write').rulesOf(sourceKey.toString(), source);
    const kept = rules.filter(({ destination }) => destination !== destinationKey.toString());
    if (kept.length === rules.length) throw failure('compaction rule does not exist');
    const destination = seriesToChange(db, destinationKey);
    source.rules = kept;
    destination.source = undefined;
    db.collections.changed(source, 'ts.deleterule:src');
    db.collections.changed(destination, 'ts.deleterule:dest');
    reply.ok();
  },
});

export const ruleCommands = [createRule, deleteRule];
