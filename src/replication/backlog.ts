const BLOCK_BYTES = 64 * 1024;

/** Its bytes never change once written, so a socket may borrow them. */
class Block {
  readonly bytes = Buffer.allocUnsafeSlow(BLOCK_BYTES);
  length = 0;
  next: Block | undefined = undefined;

  /** `start` is how many bytes of the stream came before it. */
  constructor(readonly start: number) {}
}

/** One reader's place in the stream. It keeps the blocks ahead of it alive, also those that the backlog has let go. */
export class Cursor {
  constructor(
    private block: Block,
    public offset: number,
  ) {}

  /** The next bytes, a block at most. Undefined at the stream's end. */
  read(): Buffer | undefined {
    if (this.offset === this.block.start + BLOCK_BYTES && this.block.next) this.block = this.block.next;
    const { bytes, start, length } = this.block;
    const from = this.offset - start;
    this.offset = start + length;
    return from < length ? bytes.subarray(from, length) : undefined;
  }
}

/** The end of the replication stream, stored once for all replicas. It holds up to a block more than `size`. */
export class Backlog {
  private first: Block;
  private last: Block;

  constructor(
    offset: number,
    private size: number,
  ) {
    this.first = new Block(offset);
    this.last = this.first;
  }

  /** How many bytes of the stream came before the first one here. */
  get start(): number {
    return this.first.start;
  }

  get end(): number {
    return this.last.start + this.last.length;
  }

  append(bytes: Buffer, start: number, end: number): void {
    for (let at = start; at < end; ) {
      if (this.last.length === BLOCK_BYTES) this.grow();
      const copied = bytes.copy(this.last.bytes, this.last.length, at, end);
      this.last.length += copied;
      at += copied;
    }
    this.trim();
  }

  resize(size: number): void {
    this.size = size;
    this.trim();
  }

  /** For a reader that has `offset` bytes already. Undefined if what follows them is not here. */
  cursorAt(offset: number): Cursor | undefined {
    if (offset < this.start || offset > this.end) return undefined;
    let block = this.first;
    while (block.next && block.next.start <= offset) block = block.next;
    return new Cursor(block, offset);
  }

  cursorAtEnd(): Cursor {
    return new Cursor(this.last, this.end);
  }

  private grow(): void {
    this.last.next = new Block(this.end);
    this.last = this.last.next;
  }

  private trim(): void {
    while (this.first.next && this.end - this.first.next.start >= this.size) this.first = this.first.next;
  }
}
