/** For each answer of TYPE: its short name in the tree, its full name, and its colour. */
const TYPES = {
  string: ['string', 'String', 'teal'],
  hash: ['hash', 'Hash', 'violet'],
  list: ['list', 'List', 'blue'],
  set: ['set', 'Set', 'amber'],
  zset: ['zset', 'Sorted set', 'pink'],
  stream: ['stream', 'Stream', 'green'],
  array: ['array', 'Array', 'blue'],
  'ReJSON-RL': ['json', 'JSON', 'amber'],
  'TSDB-TYPE': ['series', 'Time series', 'pink'],
  vectorset: ['vector', 'Vector set', 'violet'],
  'MBbloom--': ['bloom', 'Bloom filter', 'muted'],
  MBbloomCF: ['cuckoo', 'Cuckoo filter', 'muted'],
  'CMSk-TYPE': ['cms', 'Count-min sketch', 'muted'],
  'TopK-TYPE': ['top-k', 'Top-K', 'muted'],
  'TDIS-TYPE': ['digest', 't-digest', 'muted'],
  trietype0: ['suggest', 'Suggestions', 'green'],
} as const;

export type TypeName = keyof typeof TYPES;

export const TYPE_NAMES = Object.keys(TYPES) as TypeName[];

export const isTypeName = (name: string): name is TypeName => Object.hasOwn(TYPES, name);

export function describeType(name: string): { short: string; full: string; style: Record<string, string> } {
  const [short, full, color] = isTypeName(name) ? TYPES[name] : [name, name, 'muted'];
  return { short, full, style: { '--hue': `var(--${color})` } };
}
