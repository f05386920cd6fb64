// The points and polygons of GEOSHAPE fields.

export { BoxIndex } from './box-index.ts';
export { RELATIONS, type Relation, relates } from './relations.ts';
export { parseShape, type Shape, shapeBytes } from './shape.ts';
