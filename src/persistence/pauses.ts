import { clearTimeout, setImmediate, setTimeout } from '../base/timers.ts';

/** Lets the event loop serve clients. */
export const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

/** Waits that long, or until `signal` aborts. */
export function sleep(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  if (signal?.aborted) return Promise.resolve();
  return new Promise((resolve) => {
    const wake = (): void => {
      clearTimeout(timeout);
      signal?.removeEventListener('abort', wake);
      resolve();
    };
    const timeout = setTimeout(wake, Math.min(milliseconds, 2 ** 31 - 1));
    signal?.addEventListener('abort', wake);
  });
}
