// Indexes, aliases and synonyms. A log gets each change under Redis's internal name for it, which does not fail if the
// change has been made already.

import { ReplyError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { type CommandDefinition, command } from '../../engine/definition.ts';
import { Args, type Word } from '../../resp/args.ts';
import { Indexes } from '../../search/indexes.ts';
import type { SearchIndex } from '../../search/search-index.ts';
import { foldCase } from '../../search/text/tokens.ts';
import { expectArguments, expectHandedOnArguments } from './arguments.ts';
import { ensurePermitted, indexNamed } from './querying.ts';
import { writeReport } from './reports.ts';
import { readDefinition, readFields } from './schema-arguments.ts';

const GROWS = { since: '1.0.0', flags: ['write', 'denyoom'], categories: ['search'], arity: -1 } as const;
const READS = { ...GROWS, flags: ['readonly'] } as const;
const DROPS = { ...GROWS, flags: ['write'], categories: ['write', 'slow', 'dangerous', 'search'] } as const;
/** What a synonym takes on the heap beside its letters. */
const SYNONYM_BYTES = 200;

/** Counts the change, logs it as `name`, and answers OK. */
function commit(
  { args, engine, log, reply }: Call,
  name: string,
  words: readonly Word[] = args.toArray().slice(1),
): void {
  engine.keyspace.state.changes++;
  log.insteadAll([name, ...words]);
  reply.ok();
}

/** A command, and its internal twin that answers OK where `isDone` finds nothing left to do. */
function withTwin(
  definition: CommandDefinition,
  twin: Partial<CommandDefinition>,
  isDone: (indexes: Indexes, call: Call) => boolean,
): CommandDefinition[] {
  const run = (call: Call): void => {
    expectArguments(call, 1);
    if (isDone(call.engine.service(Indexes), call)) call.reply.ok();
    else definition.run?.(call);
  };
  const summary = `${definition.name}, without an error if there is nothing to do.`;
  return [definition, { ...definition, ...twin, summary, run }];
}

const create = command({
  ...GROWS,
  name: 'FT.CREATE',
  summary: 'Creates an index over hashes or JSON documents.',
  syntax: 'index [option ...] SCHEMA field [field ...]',
  run(call) {
    const { args, db, engine } = call;
    expectHandedOnArguments(call, 4);
    if (db.number !== 0) throw new ReplyError('Cannot create index on db != 0');
    const indexes = engine.service(Indexes);
    const name = args.text();
    if (indexes.byName.has(name)) throw new ReplyError('Index already exists');
    indexes.ensureRoom();
    engine.heap.ensureRoomToKeep(args.byteLength + args.count * SYNONYM_BYTES);
    const definition = readDefinition(args, name);
    definition.fields.push(...readFields(args, definition, indexes.readerOf(definition)));
    const index = indexes.build(definition);
    indexes.add(index);
    if (!definition.skipInitialScan) indexes.indexer.scan(index);
    commit(call, '_FT._CREATEIFNX');
  },
});

const alter = command({
  ...GROWS,
  name: 'FT.ALTER',
  summary: 'Adds fields to an index.',
  syntax: 'index [SKIPINITIALSCAN] SCHEMA ADD field [field ...]',
  run(call) {
    const { args, engine } = call;
    expectHandedOnArguments(call, 4);
    const indexes = engine.service(Indexes);
    const index = indexNamed(call, args.text());
    const { definition } = index;
    const skipsScan = args.accept('SKIPINITIALSCAN');
    if (!args.accept('SCHEMA')) throw new ReplyError('ALTER must be followed by SCHEMA');
    if (!args.accept('ADD')) throw new ReplyError('Unknown action passed to ALTER SCHEMA');
    definition.fields.push(...readFields(args, definition, indexes.readerOf(definition)));
    if (!skipsScan) indexes.indexer.scan(index);
    commit(call, '_FT._ALTERIFNX');
  },
});

function hasFirstNewField(indexes: Indexes, { args }: Call): boolean {
  const [name, ...words] = args.toArray().slice(1);
  const [identifier, keyword, alias] = words.slice(words.findIndex((word) => word.is('ADD')) + 1);
  return indexes.find(name.toString())?.field(String(keyword?.is('AS') ? alias : identifier)) !== undefined;
}

function dropIndex(call: Call, deletesByDefault: boolean): void {
  const { args, engine } = call;
  expectArguments(call, 1, 2);
  const indexes = engine.service(Indexes);
  const index = indexNamed(call, args.text());
  const option = args.acceptOneOf(['_FORCEKEEPDOCS', deletesByDefault ? 'KEEPDOCS' : 'DD']);
  if (!args.done && args.text() !== '') throw new ReplyError('Unknown argument');
  const { name, idleSeconds, prefixes } = index.definition;
  if (option ? option === 'DD' : deletesByDefault || idleSeconds !== undefined) {
    ensurePermitted(call, prefixes, 'write');
    indexes.deleteDocuments(index);
  }
  indexes.drop(index);
  commit(call, '_FT._DROPINDEXIFX', [name, '_FORCEKEEPDOCS']);
}

const dropindex = command({
  ...DROPS,
  name: 'FT.DROPINDEX',
  summary: 'Deletes an index, and with DD the keys that it holds.',
  since: '2.0.0',
  syntax: 'index [DD]',
  run: (call) => dropIndex(call, false),
});

const drop = command({
  ...DROPS,
  name: 'FT.DROP',
  summary: 'Deletes an index, and without KEEPDOCS the keys that it holds.',
  syntax: 'index [KEEPDOCS]',
  run: (call) => dropIndex(call, true),
});

const del = command({
  ...DROPS,
  name: 'FT.DEL',
  summary: 'Deletes a key that an index holds.',
  categories: ['write', 'search'],
  syntax: 'index document [DD]',
  run(call) {
    const { args, engine, log, reply } = call;
    expectArguments(call, 2, 3);
    const index = indexNamed(call, args.text());
    const key = args.next();
    ensurePermitted(call, index.definition.prefixes, 'write');
    engine.service(Indexes).indexer.prepare(index);
    const isDeleted = index.table.byKey.has(key.toString()) && engine.keyspace.databases[0].keys.delete(key);
    log.skip();
    if (isDeleted) log.append(0, Args.from(['DEL', key]));
    reply.flag(isDeleted);
  },
});

const list = command({
  ...READS,
  name: 'FT._LIST',
  summary: 'Returns the names of all indexes.',
  since: '2.0.0',
  categories: ['admin', 'slow', 'search'],
  run(call) {
    const { byName } = call.engine.service(Indexes);
    expectArguments(call, 0, 1);
    call.reply.set(byName.size);
    for (const name of byName.keys()) writeReport(call.reply, name);
  },
});

function setAlias(call: Call, mayMove: boolean): void {
  const { args, engine } = call;
  expectArguments(call, 2, 2);
  const { aliases, byName } = engine.service(Indexes);
  const [alias, name] = [args.text(), args.text()];
  if (aliases.has(name) && !byName.has(name)) throw new ReplyError('Unknown index name (or name is an alias itself)');
  const index = indexNamed(call, name);
  if (byName.has(alias)) throw new ReplyError('Alias conflicts with an existing index name');
  if (aliases.has(alias) && !mayMove) throw new ReplyError('Alias already exists');
  if (aliases.has(alias)) indexNamed(call, alias);
  aliases.set(alias, index);
  commit(call, mayMove ? '_FT.ALIASUPDATE' : '_FT._ALIASADDIFNX');
}

const aliasadd = command({
  ...GROWS,
  name: 'FT.ALIASADD',
  summary: 'Gives an index another name.',
  syntax: 'alias index',
  run: (call) => setAlias(call, false),
});

const aliasupdate = command({
  ...GROWS,
  name: 'FT.ALIASUPDATE',
  summary: 'Gives an index another name, which a different index may have had.',
  syntax: 'alias index',
  run: (call) => setAlias(call, true),
});

const aliasdel = command({
  ...GROWS,
  name: 'FT.ALIASDEL',
  summary: 'Deletes an alias.',
  flags: ['write'],
  syntax: 'alias',
  run(call) {
    expectArguments(call, 1, 1);
    const { aliases } = call.engine.service(Indexes);
    const alias = call.args.text();
    if (!aliases.has(alias)) throw new ReplyError('Alias does not exist');
    indexNamed(call, alias);
    aliases.delete(alias);
    commit(call, '_FT._ALIASDELIFX');
  },
});

const synupdate = command({
  ...GROWS,
  name: 'FT.SYNUPDATE',
  summary: 'Adds words to a group of synonyms.',
  since: '1.2.0',
  syntax: 'index group [SKIPINITIALSCAN] term [term ...]',
  run(call) {
    const { args, engine } = call;
    expectHandedOnArguments(call, 3);
    const index = indexNamed(call, args.text());
    const group = args.text();
    const skipsScan = args.accept('SKIPINITIALSCAN');
    engine.heap.ensureRoomToKeep(args.byteLength + args.remaining * SYNONYM_BYTES);
    while (!args.done) index.vocabulary.addSynonym(foldCase(args.text()), group);
    if (!skipsScan) engine.service(Indexes).indexer.scan(index);
    commit(call, '_FT.SYNUPDATE');
  },
});

const syndump = command({
  ...READS,
  name: 'FT.SYNDUMP',
  summary: 'Returns each synonym of an index with its groups.',
  since: '1.2.0',
  syntax: 'index',
  run(call) {
    const { args, reply } = call;
    expectArguments(call, 1, 1);
    const { synonyms } = indexNamed(call, args.text()).vocabulary;
    reply.map(synonyms.size);
    for (const [word, groups] of synonyms) {
      reply.bulk(word);
      reply.bulks(groups);
    }
  },
});

function tagsOf(index: SearchIndex, name: string): string[] {
  const field = index.field(name);
  if (field?.type !== 'TAG') throw new ReplyError(field ? 'Not a tag field' : 'No such field');
  return [...index.table.tagsOf(index.numberOf(field)).terms()].sort();
}

const tagvals = command({
  ...READS,
  name: 'FT.TAGVALS',
  summary: 'Returns the distinct values of a tag field.',
  categories: ['read', 'slow', 'dangerous', 'search'],
  syntax: 'index field',
  run(call) {
    const { args, engine, reply } = call;
    expectArguments(call, 2, 2);
    const index = indexNamed(call, args.text());
    engine.service(Indexes).indexer.prepare(index);
    const tags = tagsOf(index, args.text());
    reply.set(tags.length);
    for (const tag of tags) reply.bulk(tag);
  },
});

const subjectOf = ({ args }: Call): string => args.peek().toString();
const isDropped = (indexes: Indexes, call: Call): boolean => !indexes.find(subjectOf(call));

export const managingCommands = (): CommandDefinition[] => [
  ...withTwin(create, { name: 'FT._CREATEIFNX' }, ({ byName }, call) => byName.has(subjectOf(call))),
  ...withTwin(alter, { name: 'FT._ALTERIFNX' }, hasFirstNewField),
  ...withTwin(dropindex, { name: 'FT._DROPINDEXIFX' }, isDropped),
  ...withTwin(drop, { name: 'FT._DROPIFX', categories: ['write', 'search'] }, isDropped),
  ...withTwin(aliasadd, { name: 'FT._ALIASADDIFNX' }, ({ aliases }, call) => aliases.has(subjectOf(call))),
  ...withTwin(aliasdel, { name: 'FT._ALIASDELIFX' }, ({ aliases }, call) => !aliases.has(subjectOf(call))),
  ...[del, aliasupdate, list, synupdate, syndump, tagvals],
];
