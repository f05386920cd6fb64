import { ReplyError } from '../../base/errors.ts';
import type { StoredDocument } from '../document-table.ts';
import { degreesOfLatitudeIn, METERS_IN, metersBetween } from '../points.ts';
import type { Field, ShapeField, TagField } from '../schema.ts';
import type { SearchIndex } from '../search-index.ts';
import { parseShape, type Relation, relates } from '../shapes/index.ts';
import { foldCase } from '../text/tokens.ts';
import { type Expander, narrowed, type Scope } from './expansion.ts';
import {
  ascending,
  Condition,
  Everything,
  Intersection,
  type Matcher,
  nothing,
  Optional,
  type Proximity,
  type Run,
  Tag,
  Term,
  Union,
} from './matchers.ts';
import type { Attributes, Circle, QueryNode, Range, TagNode, VectorClause } from './tree.ts';
import { Ruler, VectorRange } from './vector-search.ts';

const EXACT: Proximity = { slop: 0, inOrder: true };

/** Turns a query's tree into matchers over one index. */
export class Planner {
  readonly distanceNames: string[] = [];

  constructor(
    private readonly index: SearchIndex,
    private readonly run: Run,
    private readonly expander: Expander,
    /** SLOP and INORDER, for the intersections that do not have their own. */
    private readonly defaults: Attributes,
  ) {}

  plan(node: QueryNode, scope: Scope): Matcher {
    const matcher = this.unweighted(node, node.phonetic === undefined ? scope : { ...scope, phonetic: node.phonetic });
    matcher.weight *= node.weight ?? 1;
    return matcher;
  }

  yieldDistance({ distanceName: name }: VectorClause): void {
    if (name === undefined) return;
    if (this.index.field(name)) throw new ReplyError(`Property \`${name}\` already exists in schema`);
    if (this.distanceNames.includes(name)) throw new ReplyError(`Property \`${name}\` specified more than once`);
    this.distanceNames.push(name);
  }

  private unweighted(node: QueryNode, scope: Scope): Matcher {
    const { index, run, expander } = this;
    const planAll = (nodes: readonly QueryNode[]): Matcher[] => nodes.map((child) => this.plan(child, scope));
    switch (node.kind) {
      case 'all':
        return new Everything(run);
      case 'nothing':
        return nothing();
      case 'and':
      case 'phrase':
        return new Intersection(run, planAll(node.children), this.proximityOf(node));
      case 'or':
        return new Union(run, planAll(node.children));
      case 'not': {
        const part = this.plan(node.child, scope);
        return new Condition('NOT', index.size, run.allIds, (document) => !part.matches(document));
      }
      case 'optional':
        return new Optional(run, this.plan(node.child, scope));
      case 'fields':
        return this.plan(node.child, narrowed(scope, node.fields));
      case 'tags':
        return this.anyOf(node.tags.flatMap((tag) => this.tags(node.field, tag)));
      case 'range':
        return this.range(node.field, node.range);
      case 'circle':
        return this.circle(node.field, node.circle);
      case 'shape':
        return this.shape(node.field, node.relation, node.text);
      case 'missing': {
        const postings = index.table.missing.find(node.field.name);
        if (!postings) return nothing();
        return new Condition(
          'MISSING',
          postings.count,
          () => postings.ids,
          ({ id }) => postings.indexOf(id) >= 0,
        );
      }
      case 'vectorRange':
        this.yieldDistance(node.vector);
        return new VectorRange(
          new Ruler(index, node.vector, 'range', run.deadline),
          node.radius,
          node.vector.distanceName,
        );
      case 'word': {
        const termsOf = (word: string): Matcher => this.terms(expander.ofWord(word, node.verbatim, scope), scope);
        const parts = expander.partsOf(node.text);
        return parts.length > 1 ? new Intersection(run, parts.map(termsOf), EXACT) : termsOf(node.text);
      }
      default:
        return this.terms(expander.ofPattern(node, foldCase(node.text), index.table.text), scope);
    }
  }

  private proximityOf(node: QueryNode): Proximity | undefined {
    if (this.index.definition.noOffsets) return undefined;
    if (node.kind === 'phrase') return EXACT;
    const slop = node.slop ?? this.defaults.slop ?? -1;
    const inOrder = node.inOrder ?? this.defaults.inOrder ?? false;
    return slop >= 0 || inOrder ? { slop: slop < 0 ? Infinity : slop, inOrder } : undefined;
  }

  private anyOf(parts: readonly Matcher[]): Matcher {
    return parts.length > 1 ? new Union(this.run, parts) : (parts[0] ?? nothing());
  }

  private terms(terms: readonly string[], scope: Scope): Matcher {
    const { index } = this;
    const fields = index.definition.noFields ? undefined : scope.fields?.map((field) => index.numberOf(field));
    const lists = terms.flatMap((term) => index.table.text.find(term) ?? []);
    return this.anyOf(lists.map((postings) => new Term(this.run, postings, fields)));
  }

  private tags(field: TagField, node: TagNode): Matcher[] {
    const known = this.index.table.tagsOf(this.index.numberOf(field));
    const written = node.kind === 'words' ? node.words.join(' ') : node.text;
    const text = field.caseSensitive ? written : foldCase(written);
    const tags = node.kind === 'words' || node.kind === 'word' ? [text] : this.expander.ofPattern(node, text, known);
    return tags.flatMap((tag) => known.find(tag) ?? []).map((postings) => new Tag(this.run, postings));
  }

  private range(field: Field, { min, max, excludesMin, excludesMax }: Range): Matcher {
    const number = this.index.numberOf(field);
    const fits = (value: number): boolean =>
      (excludesMin ? value > min : value >= min) && (excludesMax ? value < max : value <= max);
    return this.between(field, min, max, ({ numbers }) => numbers[number]?.some(fits) ?? false);
  }

  /** The candidates are the points in the circle's band of latitudes. */
  private circle(field: Field, circle: Circle): Matcher {
    const number = this.index.numberOf(field);
    const meters = circle.radius * METERS_IN[circle.unit];
    const reach = degreesOfLatitudeIn(meters);
    const matches = ({ points }: StoredDocument) =>
      points[number]?.some((point) => metersBetween(circle, point) <= meters) ?? false;
    return this.between(field, circle.latitude - reach, circle.latitude + reach, matches);
  }

  /** The candidates are the shapes near it, except that any shape may be disjoint from it. */
  private shape(field: ShapeField, relation: Relation, text: string): Matcher {
    const { index, run } = this;
    const number = index.numberOf(field);
    const shape = parseShape(text, field.coordinates);
    const matches = ({ shapes }: StoredDocument) =>
      shapes[number]?.some((own) => relates(own, relation, shape)) ?? false;
    if (relation === 'DISJOINT') return new Condition('GEO-SHAPE', index.size, run.allIds, matches);
    const boxes = index.table.boxesOf(number);
    return new Condition('GEO-SHAPE', boxes.countNear(shape.box), () => ascending(boxes.idsNear(shape.box)), matches);
  }

  private between(field: Field, min: number, max: number, matches: (document: StoredDocument) => boolean): Matcher {
    const order = this.index.table.orderOf(this.index.numberOf(field));
    return new Condition(
      field.type,
      order.countBetween(min, max),
      () => ascending(order.idsBetween(min, max)),
      matches,
    );
  }
}
