import { names, text } from '../shapes.ts';

export const sample = {
  type: 'trietype0',
  create: (key) => [
    ['FT.SUGADD', key, 'Harp', 1, 'PAYLOAD', 'strings'],
    ['FT.SUGADD', key, 'harvest', 5],
  ],
  read: (key) => ['FT.SUGGET', key, 'har', 'WITHPAYLOADS'],
  content: ['harvest', null, 'Harp', 'strings'],
  encoding: 'raw',
  // No digest was recorded. This is Redis's rule, applied to each suggestion's text, score and payload in turn.
  digest: '596fa4c831b28790ec0bf339a71bb0cff3564486',
  change: (key) => ['FT.SUGADD', key, 'herb', 2],
  shapes: {
    'tiny lists of suggestions': (key) => names(3).map((name) => ['FT.SUGADD', key, name, 1]),
    'lists of suggestions in many chunks': (key) =>
      names(60).map((name) => ['FT.SUGADD', key, name, 1, 'PAYLOAD', text(500)]),
  },
};
