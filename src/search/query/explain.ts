import { formatSixDecimals as fixed } from '../../base/doubles.ts';
import { foldCase } from '../text/tokens.ts';
import { type Expander, narrowed, type Scope } from './expansion.ts';
import type { Attributes, Query, QueryNode, TagNode, VectorClause, WordNode } from './tree.ts';

const block = (opening: string, lines: readonly string[]): string[] => [
  opening,
  ...lines.map((line) => `  ${line}`),
  '}',
];

function describeWord(node: WordNode): string {
  const text = foldCase(node.text);
  const forms = { word: text, prefix: `PREFIX{${text}*}`, suffix: `SUFFIX{*${text}}`, infix: `INFIX{*${text}*}` };
  return node.kind === 'fuzzy' || node.kind === 'wildcard' ? `${node.kind.toUpperCase()}{${text}}` : forms[node.kind];
}

const describeTag = (tag: TagNode): string[] =>
  tag.kind === 'words' ? block('INTERSECT {', tag.words) : [describeWord(tag)];

function describeVector(subject: string, { parameter, field, settings, distanceName }: VectorClause): string {
  const parts = [`${subject} \`$${parameter}\` in vector index associated with field @${field.name}`];
  for (const [name, value] of settings) parts.push(`${name} = ${value}`);
  if (distanceName !== undefined) parts.push(`yields distance as \`${distanceName}\``);
  return `{${parts.join(', ')}}`;
}

function describeAttributes({ weight = 1, slop, inOrder }: Attributes): string {
  const parts = weight === 1 ? [] : [`$weight: ${weight};`];
  if (slop !== undefined) parts.push(`$slop: ${slop};`);
  if (slop !== undefined || inOrder) parts.push(`$inorder: ${inOrder ?? false};`);
  return parts.length > 0 ? ` => { ${parts.join(' ')} }` : '';
}

/** The lines of FT.EXPLAIN. */
export function explain({ root, nearest }: Query, expander: Expander, outermost: Scope): string[] {
  function describe(node: QueryNode, scope: Scope): string[] {
    const lines = describeBare(node, { ...scope, phonetic: node.phonetic ?? scope.phonetic });
    lines[lines.length - 1] += describeAttributes(node);
    return lines;
  }

  function describeBare(node: QueryNode, scope: Scope): string[] {
    const within = scope.fields ? `@${scope.fields.map(({ name }) => name).join('|') || 'NULL'}:` : '';
    switch (node.kind) {
      case 'all':
        return ['<WILDCARD>'];
      case 'nothing':
        return ['<empty>'];
      case 'and':
      case 'or':
      case 'phrase': {
        const title = { and: 'INTERSECT', or: 'UNION', phrase: 'EXACT' }[node.kind];
        return block(
          `${within}${title} {`,
          node.children.flatMap((child) => describe(child, scope)),
        );
      }
      case 'not':
      case 'optional':
        return block(`${within}${node.kind.toUpperCase()}{`, describe(node.child, scope));
      case 'fields':
        return describe(node.child, narrowed(scope, node.fields));
      case 'tags':
        return block(`TAG:@${node.field.name} {`, node.tags.flatMap(describeTag));
      case 'range': {
        const { min, max, excludesMin, excludesMax } = node.range;
        const [above, below] = [excludesMin, excludesMax].map((excludes) => (excludes ? '<' : '<='));
        return [`NUMERIC {${fixed(min)} ${above} @${node.field.name} ${below} ${fixed(max)}}`];
      }
      case 'circle': {
        const { longitude, latitude, radius, unit } = node.circle;
        return [`GEO ${node.field.name}:{${fixed(longitude)},${fixed(latitude)} --> ${fixed(radius)} ${unit}}`];
      }
      case 'shape':
        return [`GEOSHAPE{${node.relation} ${node.text}}`];
      case 'missing':
        return [`ISMISSING{${node.field.name}}`];
      case 'vectorRange':
        return [`VECTOR ${describeVector(`Vectors that are within ${node.radius} distance radius from`, node.vector)}`];
      case 'word': {
        const [word, ...others] = expander
          .ofWord(node.text, node.verbatim, scope)
          .map((term) => within + (term || '""'));
        return others.length > 0
          ? block(`${within}UNION {`, [word, ...others.map((term) => `${term}(expanded)`)])
          : [word];
      }
      default:
        return [within + describeWord(node)];
    }
  }

  if (!nearest) return describe(root, outermost);
  const knn = describeVector(`K=${nearest.count} nearest vectors to`, nearest.vector);
  if (root.kind === 'all') return [`VECTOR ${knn}`];
  return [...block('VECTOR {', describe(root, outermost)).slice(0, -1), `} => ${knn}`];
}
