const FIRST_CAPACITY = 256;
/** A row is a hash, an id, and the number of the next row in its chain. Row 0 is not used, and ends a chain. */
const Column = { hash: 0, id: 1, next: 2 } as const;
const ROW_WORDS = 3;

/** Lists ids by a 32-bit hash, outside the JavaScript heap. Nothing is ever removed. */
export class Postings {
  size = 0;
  private heads = new Int32Array(FIRST_CAPACITY);
  private rows = new Int32Array(FIRST_CAPACITY * ROW_WORDS);

  add(hash: number, id: number): void {
    if (this.size + 1 === this.heads.length) this.grow();
    const row = ++this.size;
    this.rows[row * ROW_WORDS + Column.hash] = hash;
    this.rows[row * ROW_WORDS + Column.id] = id;
    this.link(row);
  }

  forEach(hash: number, visit: (id: number) => void): void {
    const { heads, rows } = this;
    for (let row = heads[hash & (heads.length - 1)]; row !== 0; row = rows[row * ROW_WORDS + Column.next]) {
      if (rows[row * ROW_WORDS + Column.hash] === hash) visit(rows[row * ROW_WORDS + Column.id]);
    }
  }

  private link(row: number): void {
    const head = this.rows[row * ROW_WORDS + Column.hash] & (this.heads.length - 1);
    this.rows[row * ROW_WORDS + Column.next] = this.heads[head];
    this.heads[head] = row;
  }

  private grow(): void {
    const rows = new Int32Array(this.rows.length * 2);
    rows.set(this.rows);
    this.rows = rows;
    this.heads = new Int32Array(this.heads.length * 2);
    for (let row = 1; row <= this.size; row++) this.link(row);
  }
}
