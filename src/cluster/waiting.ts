import { RespiteError } from '../base/errors.ts';
import { monotonicMs, setImmediate, setTimeout } from '../base/timers.ts';

/** In real time, as the cluster's clock may be frozen. */
const PATIENCE_MS = 30_000;
const POLL_MS = 2;

/** Lets clients be served. */
export const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

/** Does `work` in the very turn in which `isReady` holds, so that no client gets in between. */
export async function when(what: string, isReady: () => boolean, work = (): void => {}): Promise<void> {
  const deadline = monotonicMs() + PATIENCE_MS;
  while (!isReady()) {
    if (monotonicMs() > deadline) throw new RespiteError(`waited ${PATIENCE_MS / 1000} seconds in vain for ${what}`);
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
  work();
}
