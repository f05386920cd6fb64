import type { FuzzFamily } from '../tuning.ts';

const RECEIVES_MESSAGES = { exclude: 'Messages would arrive between the replies. Recorded cases cover them.' };

export default {
  commands: {
    SUBSCRIBE: RECEIVES_MESSAGES,
    PSUBSCRIBE: RECEIVES_MESSAGES,
    SSUBSCRIBE: RECEIVES_MESSAGES,
    'CLIENT TRACKING': RECEIVES_MESSAGES,
    ...Object.fromEntries(
      ['UNSUBSCRIBE', 'PUNSUBSCRIBE', 'SUNSUBSCRIBE'].map((name) => [
        name,
        { weight: 0.1, skip: (words) => words.length > 2 && 'Each channel gets a reply of its own.' },
      ]),
    ),
    PUBLISH: { weight: 0.2 },
    SPUBLISH: { weight: 0.2 },
    'PUBSUB CHANNELS': { weight: 0.1 },
    'PUBSUB SHARDCHANNELS': { weight: 0.1 },
    'PUBSUB NUMSUB': { weight: 0.1 },
    'PUBSUB SHARDNUMSUB': { weight: 0.1 },
    'PUBSUB NUMPAT': { weight: 0.1 },
  },
} satisfies FuzzFamily;
