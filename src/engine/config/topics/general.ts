import { LOG_LEVELS } from '../../../base/logger.ts';
import { MAX_TABLES } from '../../../store/records.ts';
import { RELEASE_NAMES } from '../../dialects/releases.ts';
import { shippedModules } from '../modules.ts';
import { HIDDEN, IMMUTABLE, integer, oneOf, PROTECTED, parameter, text, yesNo } from '../parameter.ts';
import { folder, frequency, shutdownOptions, valkeyShutdownOptions } from '../special-syntaxes.ts';

const permission = oneOf(['no', 'yes', 'local']);
const SIGNAL = { variants: { 'valkey-9.1': { syntax: valkeyShutdownOptions } } };

export const general = {
  dir: parameter(folder, '.', 'The folder for data files, and where other relative paths start.', PROTECTED),
  emulate: parameter(oneOf(['none', ...RELEASE_NAMES]), 'none', 'The release of Redis or Valkey to answer as.', {
    ...IMMUTABLE,
    ...HIDDEN,
  }),
  databases: parameter(integer(1, MAX_TABLES), '16', 'How many databases there are.', IMMUTABLE),
  hz: parameter(frequency, '10', 'How many times a second active expiry runs.'),
  loglevel: parameter(oneOf(LOG_LEVELS), 'notice', 'The least severe messages to log.'),
  'enable-debug-command': parameter(permission, 'no', 'Who may run DEBUG.', IMMUTABLE),
  'enable-control-command': parameter(
    permission,
    'no',
    'Who may run RESPITE, which drives the clock and faults.',
    // Hidden, because a tool that copies `CONFIG GET *` back knows only which of Redis's own parameters to skip.
    { ...IMMUTABLE, ...HIDDEN },
  ),
  'enable-module-command': parameter(permission, 'no', 'Who may call MODULE LOAD, which fails in any case.', IMMUTABLE),
  'enable-protected-configs': parameter(permission, 'no', 'Who may set protected parameters.', IMMUTABLE),
  loadmodule: parameter(shippedModules, '', 'A module that comes with Redis 8. It is skipped with a notice.', {
    access: 'start-only',
  }),
  logfile: parameter(text, '', 'A file to append the log to, in place of standard output.', IMMUTABLE),
  pidfile: parameter(text, '', 'A file that holds the process id while the program runs.', IMMUTABLE),
  daemonize: parameter(yesNo, 'no', 'Whether the program goes on in the background once it is ready.', IMMUTABLE),
  'shutdown-on-sigint': parameter(
    shutdownOptions,
    'default',
    'The options of SHUTDOWN that SIGINT stands for.',
    SIGNAL,
  ),
  'shutdown-on-sigterm': parameter(
    shutdownOptions,
    'default',
    'The options of SHUTDOWN that SIGTERM stands for.',
    SIGNAL,
  ),
};
