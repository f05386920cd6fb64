/** What the caller has asked of one key, and so what it may be told. A value is the number of the write that set it. */
export class History {
  /** Whether each write is a `set` or a `delete`. The key starts out deleted. */
  writes = ['delete'];
  /** The latest write that some node is known to have taken. */
  acknowledged = 0;
  /** A node lost its data while the ring was acting on its word, which no client can guard against. */
  excusedAt = -1;

  begin(kind) {
    return this.writes.push(kind) - 1;
  }

  acknowledge(write) {
    this.acknowledged = Math.max(this.acknowledged, write);
  }

  /** Whether the key may be absent for a read that began when `since` was the latest acknowledged write. */
  mayBeAbsent(since = this.acknowledged) {
    return this.writes.includes('delete', since);
  }

  excuse() {
    this.excusedAt = this.writes.length - 1;
  }

  get mustSurvive() {
    return !this.mayBeAbsent() && this.excusedAt < this.acknowledged;
  }
}
