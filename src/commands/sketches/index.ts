import type { CommandFamily } from '../../engine/definition.ts';
import type { ModuleContent } from '../../engine/modules.ts';
import { sketchTypes } from '../../types/sketches/index.ts';
import { bloomCommands } from './bloom.ts';
import { bloomStateCommands } from './bloom-state.ts';
import { countMinCommands } from './count-min.ts';
import { cuckooCommands } from './cuckoo.ts';
import { cuckooStateCommands } from './cuckoo-state.ts';
import { bloomDocs, countMinDocs, cuckooDocs, tDigestDocs, topKDocs } from './docs.ts';
import { tDigestCommands } from './t-digest.ts';
import { tDigestEstimateCommands } from './t-digest-estimates.ts';
import { topKCommands } from './top-k.ts';

const families = (): CommandFamily[] => [
  {
    group: 'bf',
    newGroup: { title: 'Bloom filters' },
    docs: bloomDocs,
    commands: [...bloomCommands, ...bloomStateCommands],
  },
  {
    group: 'cf',
    newGroup: { title: 'Cuckoo filters' },
    docs: cuckooDocs,
    commands: [...cuckooCommands, ...cuckooStateCommands],
  },
  { group: 'cms', newGroup: { title: 'Count-min sketches' }, docs: countMinDocs, commands: countMinCommands },
  { group: 'topk', newGroup: { title: 'Top-k' }, docs: topKDocs, commands: topKCommands },
  {
    group: 'tdigest',
    newGroup: { title: 'T-digests' },
    docs: tDigestDocs,
    commands: [...tDigestCommands, ...tDigestEstimateCommands],
  },
];

export const bloomContent = (): ModuleContent => ({ types: sketchTypes(), families: families() });
