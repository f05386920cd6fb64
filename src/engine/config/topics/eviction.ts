import { EVICTION_POLICIES } from '../../../store/limits.ts';
import { before88, HIDDEN, memory, oneOf, parameter, upTo32Bits, yesNo } from '../parameter.ts';

const POLICIES_BEFORE_LRM = EVICTION_POLICIES.filter((policy) => !policy.endsWith('lrm'));

export const eviction = {
  'active-expire-mode': parameter(
    oneOf(['sampled', 'exact']),
    'sampled',
    'How expired keys that nobody reads are found. `startServer`, `startCluster` and `respite run` default to `exact`.',
  ),
  'lazyexpire-nested-arbitrary-keys': parameter(
    yesNo,
    'yes',
    'Whether SCAN and RANDOMKEY remove expired keys inside a transaction or a script.',
    { ...HIDDEN, since: '8.4.0' },
  ),
  maxmemory: parameter(memory(0, 2n ** 64n - 1n), '0', 'The most memory for keys, values and their indexes.'),
  'max-keys': parameter(upTo32Bits, '0', 'The most keys, in all databases together.'),
  'capacity-mb': parameter(upTo32Bits, '0', 'The most MiB, counted as key length plus value length.'),
  'maxmemory-policy': parameter(
    oneOf(EVICTION_POLICIES),
    'noeviction',
    'Which keys are evicted when a limit is reached.',
    {
      variants: before88({ syntax: oneOf(POLICIES_BEFORE_LRM) }),
    },
  ),
  'lfu-decay-time': parameter(upTo32Bits, '1', 'Minutes after which use counts halve. 0 keeps them.'),
};
