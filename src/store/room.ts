import { removeAndReport } from './changes.ts';
import type { PlannedWrite } from './limits.ts';
import type { Entry } from './records.ts';
import type { StoreState } from './store-state.ts';

// `max-keys` and `capacity-mb` are checked before a write, so that one which cannot fit changes nothing. Each function
// here throws OOM if its write would break them for good. Only expired keys are removed at this point. Live ones are
// evicted after the command, because its handler may be holding them.

export function ensureRoom(state: StoreState, write: PlannedWrite): void {
  if (!state.limits.strict || state.expiryMode === 'ignore') return;
  while (!state.limits.fits(write.newKeys, write.growth)) {
    const expired = state.expiryMode === 'remove' ? state.storage.deadlines.firstDue(state.now) : 0;
    if (expired === 0) return state.limits.ensureEvictionMakesRoom(write);
    removeAndReport(state, state.storage.entryOf(expired), 'expired');
  }
}

/** `ownBytes` is the length of the key and its value. */
export function ensureRoomForNewKey(state: StoreState, ownBytes: number): void {
  if (state.limits.strict) ensureRoom(state, { newKeys: 1, growth: ownBytes, ownBytes });
}

export function ensureRoomToReplace(state: StoreState, old: Entry, valueBytes: number): void {
  if (!state.limits.strict) return;
  const { storage } = state;
  const ownBytes = storage.records.keyLength(old) + valueBytes;
  const replacedExpiringBytes = storage.expiringPayloadOf(old);
  ensureRoom(state, { newKeys: 0, growth: ownBytes - storage.payloadOf(old), ownBytes, replacedExpiringBytes });
}
