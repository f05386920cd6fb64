/** Keeps the first few of many ids, in an order that `compare` gives. It is a heap with the last of them on top. */
export class Shortlist {
  private readonly heap: Int32Array;
  private size = 0;

  constructor(
    capacity: number,
    private readonly compare: (a: number, b: number) => number,
  ) {
    this.heap = new Int32Array(capacity);
  }

  /** Whether `add` would keep the id. */
  wants(id: number): boolean {
    return this.size < this.heap.length || (this.size > 0 && this.compare(id, this.heap[0]) < 0);
  }

  /** Call it only for an id that it `wants`. */
  add(id: number): void {
    if (this.size < this.heap.length) this.siftUp(id, this.size++);
    else this.replaceTop(id);
  }

  /** Returns the ids in order. The list cannot be used afterwards. */
  finish(): Int32Array {
    const { heap } = this;
    const sorted = heap.subarray(0, this.size);
    while (this.size > 1) {
      const last = heap[0];
      this.replaceTop(heap[--this.size]);
      heap[this.size] = last;
    }
    return sorted;
  }

  private siftUp(id: number, from: number): void {
    const { heap } = this;
    let at = from;
    for (; at > 0 && this.compare(heap[(at - 1) >> 1], id) < 0; at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
    heap[at] = id;
  }

  private replaceTop(id: number): void {
    const { heap, size } = this;
    let at = 0;
    for (let child = 1; child < size; child = at * 2 + 1) {
      if (child + 1 < size && this.compare(heap[child], heap[child + 1]) < 0) child++;
      if (this.compare(heap[child], id) <= 0) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = id;
  }
}
