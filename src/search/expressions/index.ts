// The language of APPLY and FILTER in FT.AGGREGATE, and of an index's FILTER.

export { admits, evaluate } from './evaluate.ts';
export { type Expression, parseExpression } from './parser.ts';
