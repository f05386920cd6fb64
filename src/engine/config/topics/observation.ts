import { INT64_MAX } from '../../../base/int64.ts';
import { COMMAND_LOG } from '../../dialects/valkey-features.ts';
import { eventClasses, olderEventClasses } from '../event-classes.ts';
import { before88, count, INT32_MAX, int64, integer, parameter, yesNo } from '../parameter.ts';
import { percentiles } from '../special-syntaxes.ts';

export const observation = {
  'notify-keyspace-events': parameter(eventClasses, '', 'The classes of keyspace notifications to send.', {
    variants: before88({ syntax: olderEventClasses }),
  }),
  'tracking-table-max-keys': parameter(count, '1000000', 'The most keys that client tracking remembers.'),
  'slowlog-log-slower-than': parameter(
    int64(-1, INT64_MAX),
    '10000',
    'Microseconds from which a command enters the slow log.',
    { names: { 'commandlog-execution-slower-than': COMMAND_LOG } },
  ),
  'slowlog-max-len': parameter(count, '128', 'The most entries in the slow log.', {
    names: { 'commandlog-slow-execution-max-len': COMMAND_LOG },
  }),
  'slowlog-entry-max-argc': parameter(
    integer(2, INT32_MAX),
    '32',
    'The most words that an entry of the slow log keeps.',
    { since: '8.8.0' },
  ),
  'slowlog-entry-max-string-len': parameter(
    int64(1, INT64_MAX),
    '128',
    'The most bytes that the slow log keeps of each word.',
    {
      since: '8.8.0',
    },
  ),
  'latency-monitor-threshold': parameter(
    count,
    '0',
    'Milliseconds from which LATENCY records an event. 0 turns it off.',
  ),
  'latency-tracking': parameter(yesNo, 'yes', 'Whether INFO and LATENCY HISTOGRAM show latencies by command.'),
  'latency-tracking-info-percentiles': parameter(percentiles, '50 99 99.9', 'The percentiles that INFO shows.'),
};
