import { INT64_MAX } from '../../../base/int64.ts';
import { count, int64, parameter, yesNo } from '../parameter.ts';
import { eventClasses, percentiles } from '../special-syntaxes.ts';

export const observation = {
  'notify-keyspace-events': parameter(eventClasses, '', 'The classes of keyspace notifications to send.'),
  'tracking-table-max-keys': parameter(count, '1000000', 'The most keys that client tracking remembers.'),
  'slowlog-log-slower-than': parameter(
    int64(-1, INT64_MAX),
    '10000',
    'Microseconds from which a command enters the slow log.',
  ),
  'slowlog-max-len': parameter(count, '128', 'The most entries in the slow log.'),
  'latency-monitor-threshold': parameter(
    count,
    '0',
    'Milliseconds from which LATENCY records an event. 0 turns it off.',
  ),
  'latency-tracking': parameter(yesNo, 'yes', 'Whether INFO and LATENCY HISTOGRAM show latencies by command.'),
  'latency-tracking-info-percentiles': parameter(percentiles, '50 99 99.9', 'The percentiles that INFO shows.'),
};
