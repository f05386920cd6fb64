import type { KeyEvent } from '../store/events.ts';

/** As in Redis, a stream's groups and counters are no part of the value that a client watches or caches. */
export const changesValue = (event: KeyEvent): boolean => event !== 'xsetid' && !event.startsWith('xgroup-');
