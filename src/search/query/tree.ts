import type { Point } from '../points.ts';
import type { Field, ShapeField, TagField, VectorField } from '../schema.ts';
import type { Relation } from '../shapes/index.ts';

/** A word, or a way to name many. The text is as the query has it, without escapes. */
export type WordNode =
  | { readonly kind: 'word'; readonly text: string; readonly verbatim: boolean }
  | { readonly kind: 'prefix' | 'suffix' | 'infix' | 'wildcard'; readonly text: string }
  | { readonly kind: 'fuzzy'; readonly text: string; readonly edits: number };

/** A tag of several words stands for them with one space between each two. */
export type TagNode = WordNode | { readonly kind: 'words'; readonly words: readonly string[] };

export interface Range {
  readonly min: number;
  readonly max: number;
  readonly excludesMin: boolean;
  readonly excludesMax: boolean;
}

export interface Circle extends Point {
  readonly radius: number;
  readonly unit: string;
}

export interface VectorClause {
  readonly field: VectorField;
  readonly parameter: string;
  readonly blob: string;
  /** Such as `EF_RUNTIME`, by their names in upper case. */
  readonly settings: Map<string, string>;
  /** The name under which the query yields the distance. */
  distanceName: string | undefined;
}

/** What follows a clause in `=>{…}`. */
export interface Attributes {
  weight?: number;
  slop?: number;
  inOrder?: boolean;
  phonetic?: boolean;
}

export type QueryNode = Attributes &
  (
    | WordNode
    | { readonly kind: 'all' | 'nothing' }
    | { readonly kind: 'and' | 'or' | 'phrase'; readonly children: readonly QueryNode[] }
    | { readonly kind: 'not' | 'optional'; readonly child: QueryNode }
    | { readonly kind: 'fields'; readonly fields: readonly Field[]; readonly child: QueryNode }
    | { readonly kind: 'tags'; readonly field: TagField; readonly tags: readonly TagNode[] }
    | { readonly kind: 'range'; readonly field: Field; readonly range: Range }
    | { readonly kind: 'circle'; readonly field: Field; readonly circle: Circle }
    | {
        readonly kind: 'shape';
        readonly field: ShapeField;
        readonly relation: Relation;
        readonly text: string;
      }
    | { readonly kind: 'missing'; readonly field: Field }
    | { readonly kind: 'vectorRange'; readonly vector: VectorClause; readonly radius: number }
  );

export interface Query {
  readonly root: QueryNode;
  /** KNN picks among the documents that `root` matches. */
  readonly nearest?: { readonly vector: VectorClause; readonly count: number };
}
