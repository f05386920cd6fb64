import { untilZeroByte } from '../../base/doubles.ts';
import { ReplyError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Reply } from '../../resp/reply.ts';
import { Indexes } from '../../search/indexes.ts';
import { Deadline, TimedOut } from '../../search/query/deadline.ts';
import { type Correction, correctionsOf, MAX_SPELLING_DISTANCE, type SpellingOptions } from '../../search/spelling.ts';
import { expectArguments, expectHandedOnArguments } from './arguments.ts';
import { indexNamed, QueryOptions, queryTerms } from './querying.ts';

const SHARED = { since: '1.4.0', categories: ['search'], arity: -1 } as const;
/** Of one dictionary, and of dictionaries. */
const MAX_ENTRIES = 10_000_000;
/** What a word, and a dictionary without its words, take on the heap beside their letters. */
const WORD_BYTES = 60;
const DICTIONARY_BYTES = 250;

const wordsOf = ({ args }: Call): string[] => args.rest().map((word) => untilZeroByte(word.toString()));

/** Counts the change, logs it under Redis's internal name for the command, and answers how many words changed. */
function commit({ args, engine, log, reply }: Call, name: string, count: number): void {
  engine.keyspace.state.changes += count;
  if (count > 0) log.insteadAll([name, ...args.toArray().slice(1)]);
  reply.integer(count);
}

const dictadd = command({
  ...SHARED,
  name: 'FT.DICTADD',
  summary: 'Adds words to a dictionary.',
  flags: ['write', 'denyoom'],
  syntax: 'dictionary word...',
  run(call) {
    const { args, engine } = call;
    expectHandedOnArguments(call, 2);
    const { dictionaries } = engine.service(Indexes);
    const name = args.text();
    const known = dictionaries.get(name) ?? new Set();
    const { size } = known;
    const entries = Math.max(size + args.remaining, dictionaries.size);
    if (entries >= MAX_ENTRIES) throw new ReplyError(`ERR the limit is ${MAX_ENTRIES} words, or dictionaries`);
    engine.heap.ensureRoomToKeep(DICTIONARY_BYTES + args.byteLength + args.remaining * WORD_BYTES, entries);
    for (const word of wordsOf(call)) if (word !== '') known.add(word);
    if (known.size > 0) dictionaries.set(name, known);
    commit(call, '_FT.DICTADD', known.size - size);
  },
});

const dictdel = command({
  ...SHARED,
  name: 'FT.DICTDEL',
  summary: 'Deletes words from a dictionary.',
  flags: ['write'],
  syntax: 'dictionary word...',
  run(call) {
    expectHandedOnArguments(call, 2);
    const { dictionaries } = call.engine.service(Indexes);
    const name = call.args.text();
    const known = dictionaries.get(name);
    const deleted = wordsOf(call).filter((word) => known?.delete(word));
    if (known?.size === 0) dictionaries.delete(name);
    commit(call, '_FT.DICTDEL', deleted.length);
  },
});

const dictdump = command({
  ...SHARED,
  name: 'FT.DICTDUMP',
  summary: 'Returns the words of a dictionary.',
  flags: ['readonly'],
  syntax: 'dictionary',
  run(call) {
    const { args, engine, reply } = call;
    expectArguments(call, 1, 1);
    const words = engine.service(Indexes).dictionaries.get(args.text()) ?? new Set<string>();
    engine.heap.ensureRoomFor(words.size * 24);
    reply.set(words.size);
    for (const word of [...words].sort()) reply.bulk(word);
  },
});

function readSpellingOptions({ args, engine }: Call, query: QueryOptions): SpellingOptions {
  const options: SpellingOptions = { distance: 1, included: [], excluded: [] };
  while (!args.done) {
    if (args.accept('DISTANCE')) {
      const error = `bad distance given, distance must be a natural number between 1 to ${MAX_SPELLING_DISTANCE}`;
      if (args.done) throw new ReplyError('DISTANCE arg is given but no DISTANCE comes after');
      options.distance = args.integerBetween(1, MAX_SPELLING_DISTANCE, error);
    } else if (args.accept('TERMS')) {
      const use = args.remaining > 1 && args.acceptOneOf(['INCLUDE', 'EXCLUDE']);
      if (!use) throw new ReplyError('TERMS takes INCLUDE or EXCLUDE, and a dictionary');
      const name = args.text();
      const words = engine.service(Indexes).dictionaries.get(name);
      if (!words) throw new ReplyError(`Dict does not exist: ${name}`);
      (use === 'INCLUDE' ? options.included : options.excluded).push(words);
    } else if (!query.accept(args)) throw new ReplyError(`Unknown argument \`${args.peek()}\``);
  }
  return options;
}

function writeCorrections(reply: Reply, term: string, corrections: readonly Correction[]): void {
  if (reply.protocol === 2) {
    reply.array(3);
    reply.status('TERM');
  }
  reply.bulk(term);
  reply.array(corrections.length);
  for (const { word, score } of corrections) {
    reply.map(1);
    if (reply.protocol === 3) reply.bulk(word);
    reply.double(score);
    if (reply.protocol === 2) reply.bulk(word);
  }
}

const spellcheck = command({
  ...SHARED,
  name: 'FT.SPELLCHECK',
  summary: 'Offers corrections for the words of a query that an index does not have.',
  flags: ['readonly'],
  syntax: 'index query [DISTANCE distance:int] [TERMS (INCLUDE | EXCLUDE) dictionary] [DIALECT dialect:int]',
  run(call) {
    const { args, reply } = call;
    expectArguments(call, 2);
    const index = indexNamed(call, args.text());
    const query = args.text();
    const queryOptions = new QueryOptions(call);
    const options = readSpellingOptions(call, queryOptions);
    const misspelt = queryTerms(call, index, query, queryOptions).filter(
      ({ term, fields }) =>
        index.documentsWithTerm(term, fields) === 0 && !options.excluded.some((words) => words.has(term)),
    );
    if (reply.protocol === 3) {
      reply.map(1);
      reply.status('results');
    }
    reply.nestedMap(misspelt.length);
    const deadline = new Deadline(queryOptions.timeoutMs);
    try {
      for (const { term, fields } of misspelt) {
        writeCorrections(reply, term, correctionsOf(term, fields, index, options, deadline));
      }
    } catch (error) {
      throw error instanceof TimedOut ? new ReplyError('Timeout limit was reached') : error;
    }
  },
});

export const spellingCommands = [dictadd, dictdel, dictdump, spellcheck];
