import { ReplyError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { Args } from '../../resp/args.ts';
import { parseNumber } from '../../search/numbers.ts';
import { circleNode, rangeNode } from '../../search/query/conditions.ts';
import type { QueryNode } from '../../search/query/tree.ts';
import type { SearchIndex } from '../../search/search-index.ts';
import type { SummaryOptions, Tags } from '../../search/text/excerpts.ts';
import { countOr, listFor, numberFor, textFor } from './arguments.ts';
import { QueryOptions } from './querying.ts';

/** The place of the first option among FT.SEARCH's words, from which an error counts. */
const QUERY_POSITION = 1;

/** FT.SEARCH's options. */
export class SearchRequest {
  readonly options: QueryOptions;
  offset = 0;
  limit = 10;
  sort: { readonly name: string; readonly descending: boolean } | undefined = undefined;
  /** RETURN: what to load under each name. */
  returned: Map<string, string> | undefined = undefined;
  /** An empty list of fields stands for all. */
  highlight: { fields: string[]; tags: Tags } | undefined = undefined;
  summary: (SummaryOptions & { fields: string[] }) | undefined = undefined;
  withContent = true;
  withScores = false;
  withPayloads = false;
  withSortKeys = false;
  explainsScores = false;

  /** The cursor of the arguments stands after the query. */
  constructor(
    private readonly call: Call,
    private readonly index: SearchIndex,
  ) {
    const { args } = call;
    const queryAt = args.position - QUERY_POSITION;
    this.options = new QueryOptions(call);
    while (!args.done) {
      if (this.options.accept(args) || this.accept(args)) continue;
      throw new ReplyError(`Unknown argument \`${args.peek()}\` at position ${args.position - queryAt} for <main>`);
    }
    if (this.returned?.size === 0) this.withContent = false;
    if (this.explainsScores && !this.withScores)
      throw new ReplyError('EXPLAINSCORE must be accompanied with WITHSCORES');
    this.options.scored = this.limit > 0 && (this.withScores || !this.sort);
    if (this.highlight || this.summary) this.checkExcerpts();
  }

  get excerptFields(): string[] {
    return [...(this.summary?.fields ?? []), ...(this.highlight?.fields ?? [])];
  }

  private accept(args: Args): boolean {
    if (args.accept('NOCONTENT')) this.withContent = false;
    else if (args.accept('WITHSCORES')) this.withScores = true;
    else if (args.accept('WITHPAYLOADS')) this.withPayloads = true;
    else if (args.accept('WITHSORTKEYS')) this.withSortKeys = true;
    else if (args.accept('EXPLAINSCORE')) this.explainsScores = true;
    else if (args.accept('LIMIT')) this.readLimit(args);
    else if (args.accept('SORTBY')) this.readSort(args);
    else if (args.accept('RETURN')) this.readReturn(Args.from(listFor(args, 'RETURN')));
    else if (args.accept('HIGHLIGHT')) this.readHighlight(args);
    else if (args.accept('SUMMARIZE')) this.readSummary(args);
    else if (args.accept('FILTER')) this.options.conditions.push(this.readFilter(args));
    else if (args.accept('GEOFILTER')) this.options.conditions.push(this.readGeoFilter(args));
    else return false;
    return true;
  }

  private readLimit(args: Args): void {
    if (args.remaining < 2) throw new ReplyError('LIMIT requires two arguments');
    const most = this.call.engine.config.values['search-max-search-results'];
    this.offset = countOr(args, 'LIMIT needs two numeric arguments');
    this.limit = countOr(args, 'LIMIT needs two numeric arguments');
    if (this.limit === 0 && this.offset > 0)
      throw new ReplyError('The `offset` of the LIMIT must be 0 when `num` is 0');
    if (most >= 0 && this.limit > most) throw new ReplyError(`LIMIT exceeds maximum of ${most}`);
    if (most >= 0 && this.offset > most) throw new ReplyError(`OFFSET exceeds maximum of ${most}`);
  }

  private readSort(args: Args): void {
    if (this.sort) throw new ReplyError('Multiple SORTBY steps are not allowed');
    if (args.done) throw new ReplyError('Bad SORTBY arguments');
    this.sort = { name: args.text(), descending: args.acceptOneOf(['ASC', 'DESC']) === 'DESC' };
  }

  private readReturn(list: Args): void {
    this.returned = new Map();
    while (!list.done) {
      const source = list.text();
      const isRenamed = list.accept('AS');
      if (isRenamed && list.done) throw new ReplyError('RETURN path AS name - must be accompanied with NAME');
      this.returned.set(isRenamed ? list.text() : source, source);
    }
  }

  private readHighlight(args: Args): void {
    this.highlight = { fields: args.accept('FIELDS') ? listFor(args, 'HIGHLIGHT') : [], tags: ['<b>', '</b>'] };
    if (!args.accept('TAGS')) return;
    if (args.remaining < 2) throw new ReplyError('Bad arguments for HIGHLIGHT');
    this.highlight.tags = [args.text(), args.text()];
  }

  private readSummary(args: Args): void {
    const error = 'Bad arguments for SUMMARIZE';
    const fields = args.accept('FIELDS') ? listFor(args, 'SUMMARIZE') : [];
    this.summary = { fields, fragments: 3, words: 20, separator: '... ' };
    for (;;) {
      if (args.accept('FRAGS')) this.summary.fragments = countOr(args, error);
      else if (args.accept('LEN')) this.summary.words = countOr(args, error);
      else if (args.accept('SEPARATOR')) this.summary.separator = textFor(args, 'SUMMARIZE');
      else return;
    }
  }

  private readFilter(args: Args): QueryNode {
    if (args.remaining < 3) throw new ReplyError('FILTER requires 3 arguments');
    const field = this.index.field(args.text());
    const [[min, excludesMin], [max, excludesMax]] = ['lower', 'upper'].map((end): [number, boolean] => {
      const text = args.text();
      const number = parseNumber(text.replace(/^\(/, ''));
      if (number === undefined) throw new ReplyError(`Bad ${end} range: ${text}`);
      return [number, text.startsWith('(')];
    });
    return rangeNode(field, { min, max, excludesMin, excludesMax });
  }

  private readGeoFilter(args: Args): QueryNode {
    if (args.remaining < 5) throw new ReplyError('GEOFILTER requires 5 arguments');
    const field = this.index.field(args.text());
    const [longitude, latitude, radius] = ['<lon>', '<lat>', '<radius>'].map((subject) => numberFor(args, subject));
    return circleNode(field, { longitude, latitude, radius, unit: args.text().toLowerCase() });
  }

  private checkExcerpts(): void {
    const { keyType, noHighlights } = this.index.definition;
    if (keyType === 'JSON') throw new ReplyError('HIGHLIGHT/SUMMARIZE is not supported with JSON indexes');
    // The misspelling is Redis's.
    if (noHighlights)
      throw new ReplyError('Cannot use HIGHLIGHT/SUMMARIZE because NOOFSETS was specified at index level');
    const unknown = this.excerptFields.find((name) => !this.index.field(name));
    if (unknown !== undefined) throw new ReplyError(`No such property \`${unknown}\``);
  }
}
