import { untilZeroByte } from '../../base/doubles.ts';
import { ReplyError, wrongArity } from '../../base/errors.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import { Budget } from '../../search/aggregation/budget.ts';
import {
  lettersOf,
  MAX_SUGGESTION_BYTES,
  SUGGESTIONS_CHANGED,
  type Suggestion,
  SuggestionsValue,
} from '../../types/suggestions/suggestions.ts';

const SINCE = '1.0.0';
/** A suggestion while it is ranked, apart from its strings. */
const RANKED_OBJECTS = 150;

const unknownArgument = (args: Args): ReplyError => new ReplyError(`Unknown argument \`${args.peek()}\``);

/** Whether one edit can make `prefix` the start of `letters`. */
function nearlyStartsWith(letters: readonly string[], prefix: readonly string[]): boolean {
  const at = prefix.findIndex((letter, i) => letter !== letters[i]);
  const goesOn = (from: number, inPrefix: number): boolean =>
    prefix.slice(inPrefix).every((letter, i) => letter === letters[from + i]);
  return at < 0 || goesOn(at + 1, at + 1) || goesOn(at, at + 1) || goesOn(at + 1, at);
}

/** Each completion, with its score lowered by the letters that it adds, and much more if it needs an edit. */
function* completions(suggestions: SuggestionsValue, prefix: string, fuzzy: boolean): Generator<Suggestion> {
  const wanted = lettersOf(prefix);
  for (const suggestion of suggestions.startingWith(fuzzy ? '' : prefix)) {
    const letters = lettersOf(suggestion.text);
    if (!nearlyStartsWith(letters, wanted)) continue;
    const penalty = wanted.every((letter, i) => letter === letters[i]) ? 1 : Math.exp(-2);
    const score = (suggestion.score * penalty) / Math.sqrt(1 + Math.abs(letters.length - wanted.length));
    yield { ...suggestion, score: Math.fround(score) };
  }
}

const sugadd = command({
  name: 'FT.SUGADD',
  summary: 'Adds a string to a list of suggestions, or changes its score.',
  since: SINCE,
  flags: ['write', 'denyoom'],
  categories: ['write', 'search'],
  arity: -1,
  syntax: 'key string score:float [INCR] [PAYLOAD payload]',
  keys: ['RW access update'],
  run({ args, db, reply }) {
    if (args.remaining < 3) throw wrongArity('FT.SUGADD');
    const key = args.next();
    const text = untilZeroByte(args.text());
    let score = args.double('ERR invalid score');
    let increments = false;
    let payload = '';
    while (!args.done) {
      if (args.accept('INCR')) increments = true;
      else if (args.acceptWith('PAYLOAD')) payload = args.text();
      else throw unknownArgument(args);
    }
    if (text.length > MAX_SUGGESTION_BYTES) {
      throw new ReplyError(`ERR a suggestion has at most ${MAX_SUGGESTION_BYTES} bytes`);
    }
    if (text === '') return reply.integer(db.collections.findForRead(key, SuggestionsValue)?.size ?? 0);
    const suggestions = db.collections.findOrCreate(key, SuggestionsValue);
    const old = suggestions.get(text);
    if (old && increments) score += old.score;
    if (Number.isNaN(score)) throw new ReplyError('ERR invalid score');
    suggestions.set({ text, score, payload: payload || (old?.payload ?? '') });
    db.collections.changed(suggestions, SUGGESTIONS_CHANGED);
    reply.integer(suggestions.size);
  },
});

function readGetOptions(args: Args) {
  const options = { fuzzy: false, withScores: false, withPayloads: false, max: 5 };
  while (!args.done) {
    if (args.accept('FUZZY')) options.fuzzy = true;
    else if (args.accept('WITHSCORES')) options.withScores = true;
    else if (args.accept('WITHPAYLOADS')) options.withPayloads = true;
    else if (args.acceptWith('MAX')) options.max = args.integer('MAX: Could not convert argument to expected type');
    else throw unknownArgument(args);
  }
  if (options.max < 1) throw new ReplyError('MAX: Value is outside acceptable bounds');
  return options;
}

const sugget = command({
  name: 'FT.SUGGET',
  summary: 'Returns the best suggestions that start with a prefix.',
  since: SINCE,
  flags: ['readonly'],
  categories: ['read', 'search'],
  arity: -1,
  syntax: 'key prefix [FUZZY] [WITHSCORES] [WITHPAYLOADS] [MAX max:int]',
  keys: ['RO access'],
  run({ args, db, engine, reply }) {
    if (args.remaining < 2) throw wrongArity('FT.SUGGET');
    const [key, prefix] = [args.next(), untilZeroByte(args.text())];
    const { fuzzy, withScores, withPayloads, max } = readGetOptions(args);
    if (prefix.length > MAX_SUGGESTION_BYTES) throw new ReplyError('Invalid query length');
    const suggestions = db.collections.findForRead(key, SuggestionsValue);
    const budget = new Budget(engine.heap, 0);
    const best: Suggestion[] = [];
    const trim = (): unknown => best.sort((a, b) => b.score - a.score).splice(max);
    for (const found of suggestions ? completions(suggestions, prefix, fuzzy) : []) {
      budget.keep(RANKED_OBJECTS + found.text.length + found.payload.length);
      if (best.push(found) > 2 * max) trim();
    }
    trim();
    reply.array(best.length * (1 + Number(withScores) + Number(withPayloads)));
    for (const { text, score, payload } of best) {
      reply.bulk(text);
      if (withScores) reply.double(score);
      if (withPayloads) reply.bulkOrNull(payload || undefined);
    }
  },
});

const sugdel = command({
  name: 'FT.SUGDEL',
  summary: 'Deletes a string from a list of suggestions.',
  since: SINCE,
  flags: ['write'],
  categories: ['write', 'search'],
  arity: -1,
  syntax: 'key string',
  keys: ['RW delete'],
  run({ args, db, reply }) {
    if (args.remaining !== 2) throw wrongArity('FT.SUGDEL');
    const suggestions = db.collections.findForWrite(args.next(), SuggestionsValue);
    const text = untilZeroByte(args.text());
    if (text.length > MAX_SUGGESTION_BYTES || !suggestions?.delete(text)) return reply.integer(0);
    db.collections.changed(suggestions, SUGGESTIONS_CHANGED);
    reply.integer(1);
  },
});

const suglen = command({
  name: 'FT.SUGLEN',
  summary: 'Counts the strings in a list of suggestions.',
  since: SINCE,
  flags: ['readonly'],
  categories: ['read', 'search'],
  arity: -1,
  syntax: 'key',
  keys: ['RO'],
  run({ args, db, reply }) {
    if (args.remaining !== 1) throw wrongArity('FT.SUGLEN');
    reply.integer(db.collections.findForRead(args.next(), SuggestionsValue)?.size ?? 0);
  },
});

export const suggestionCommands = [sugadd, sugget, sugdel, suglen];
