/** What the queue needs of an entry: its delivery time, and room for links to its neighbours. */
export interface Queued<Pending> {
  deliveredAt: number;
  earlier: Pending | undefined;
  later: Pending | undefined;
}

/**
 * Pending entries in the order of their delivery times, and among equal times in the order in which they came. It is a
 * linked list. Entries nearly always come in order, so one that does not is only sorted in when the order is asked for.
 */
export class DeliveryQueue<Pending extends Queued<Pending>> {
  size = 0;
  private head: Pending | undefined = undefined;
  private tail: Pending | undefined = undefined;
  private sorted = true;

  /** The others follow through `later`. */
  oldest(): Pending | undefined {
    if (!this.sorted) this.sort();
    return this.head;
  }

  forEach(visit: (pending: Pending) => void): void {
    for (let pending = this.oldest(); pending; pending = pending.later) visit(pending);
  }

  add(pending: Pending): void {
    const { tail } = this;
    if (tail && pending.deliveredAt < tail.deliveredAt) this.sorted = false;
    pending.earlier = tail;
    pending.later = undefined;
    if (tail) tail.later = pending;
    else this.head = pending;
    this.tail = pending;
    this.size++;
  }

  delete({ earlier, later }: Pending): void {
    if (earlier) earlier.later = later;
    else this.head = later;
    if (later) later.earlier = earlier;
    else this.tail = earlier;
    this.size--;
  }

  private sort(): void {
    const all: Pending[] = [];
    for (let pending = this.head; pending; pending = pending.later) all.push(pending);
    this.head = this.tail = undefined;
    this.size = 0;
    this.sorted = true;
    for (const pending of all.sort((a, b) => a.deliveredAt - b.deliveredAt)) this.add(pending);
  }
}
