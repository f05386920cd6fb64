import { INT64_MAX } from '../../../base/int64.ts';
import { integer, memory, parameter, upTo32Bits } from '../parameter.ts';
import { memoryOrPercent, outputLimits } from '../special-syntaxes.ts';

export const clients = {
  maxclients: parameter(integer(1, 2 ** 32 - 1), '10000', 'The most clients at once.'),
  timeout: parameter(upTo32Bits, '0', 'Seconds after which an idle client is closed.'),
  'proto-max-bulk-len': parameter(memory(2 ** 20, INT64_MAX), '512mb', 'The longest argument, and the longest string.'),
  'client-query-buffer-limit': parameter(
    memory(2 ** 20, INT64_MAX),
    '1gb',
    'The most unprocessed input of one client.',
  ),
  'maxmemory-clients': parameter(
    memoryOrPercent,
    '0',
    'The most memory of all clients together, in bytes or as a percentage of maxmemory. Beyond it the largest is closed.',
  ),
  'client-output-buffer-limit': parameter(
    outputLimits,
    'normal 0 0 0 replica 256mb 64mb 60 pubsub 32mb 8mb 60',
    'The most unsent output of one client: class, hard limit, soft limit, seconds.',
  ),
};
