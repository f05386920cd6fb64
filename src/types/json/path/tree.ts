import type { Slice } from '../../../bytes/slice.ts';
import type { JsonNode } from '../node.ts';

/** A parsed path. It owns its bytes and never changes, so it can be kept and used on any document. */
export interface JsonPath {
  /** A legacy path, which does not start with `$`, is answered with one value in place of a list. */
  readonly isLegacy: boolean;
  readonly steps: readonly Step[];
}

/** Each step goes from a value to some of its children, except `descend`, which goes to it and to all below it. */
export type Step =
  | { readonly kind: 'names'; readonly quotedNames: readonly Slice[] }
  | { readonly kind: 'indexes'; readonly indexes: readonly number[] }
  | { readonly kind: 'slice'; readonly start: number; readonly end: number; readonly stride: number }
  | { readonly kind: 'filter'; readonly condition: Condition }
  | { readonly kind: 'all' }
  | { readonly kind: 'descend' };

export type Comparison = '==' | '<' | '<=' | '>' | '>=' | '=~';

export type Condition =
  | { readonly kind: 'every' | 'some'; readonly parts: readonly Condition[] }
  | { readonly kind: 'not'; readonly part: Condition }
  | { readonly kind: 'exists'; readonly operand: Operand }
  | { readonly kind: 'compare'; readonly comparison: Comparison; readonly left: Operand; readonly right: Operand };

/** A literal, or a path from `@` or from `$`. */
export type Operand =
  | { readonly kind: 'literal'; readonly value: JsonNode }
  | { readonly kind: 'current' | 'root'; readonly steps: readonly Step[] };

export const ROOT: JsonPath = { isLegacy: false, steps: [] };
export const LEGACY_ROOT: JsonPath = { isLegacy: true, steps: [] };

/** Whether it names one place, by single names and indexes alone. */
export const isStatic = ({ steps }: JsonPath): boolean =>
  steps.every(
    (step) =>
      (step.kind === 'names' && step.quotedNames.length === 1) ||
      (step.kind === 'indexes' && step.indexes.length === 1),
  );
