import { isAggregate, pairsOf, render, scalar, type Value } from './value.ts';

function sortGroups(reply: Value, groups: readonly (readonly Value[])[]): Value {
  const labelled = groups.map((group) => ({ group, label: group.map(render).join(' ') }));
  labelled.sort((a, b) => Number(a.label > b.label) - Number(a.label < b.label));
  return { ...reply, items: labelled.flatMap(({ group }) => group) };
}

const isScanPage = ({ type, items }: Value): boolean =>
  type === 'array' && items.length === 2 && /^\d+$/.test(items[0].text) && items[1].type === 'array';

function sorted(reply: Value, inPairs: boolean): Value {
  const { type, items } = reply;
  if (isScanPage(reply)) return { ...reply, items: [items[0], sorted(items[1], inPairs)] };
  // RESP3 nests the pairs that RESP2 lists flat.
  const flatPairs = type === 'map' || (inPairs && !items.every(isAggregate));
  return sortGroups(reply, flatPairs ? pairsOf(items) : items.map((item) => [item]));
}

const typeOf = ({ type }: Value): Value => scalar('status', type);

const shapeOf = (reply: Value): Value =>
  isAggregate(reply) ? { ...reply, items: reply.items.map(shapeOf) } : typeOf(reply);

/** Each reduces a reply to what two servers must agree on. The names are the prefixes of the case format. */
export const COMPARISONS = {
  exact: (reply: Value): Value => reply,
  unordered: (reply: Value): Value => sorted(reply, false),
  'unordered-pairs': (reply: Value): Value => sorted(reply, true),
  shape: shapeOf,
  type: typeOf,
  ignore: (): Value => scalar('status', 'ignored'),
} as const;

export type Comparison = keyof typeof COMPARISONS;
