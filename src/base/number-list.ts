/** A growing list of numbers outside the JavaScript heap, for a command that collects one for each key or member. */
export class NumberList<Item extends number = number> {
  length = 0;
  /** V8 keeps this few inside the object, which is quicker to make. */
  private items = new Float64Array(8);

  push(value: Item): void {
    if (this.length === this.items.length) {
      const grown = new Float64Array(this.length * 4);
      grown.set(this.items);
      this.items = grown;
    }
    this.items[this.length++] = value;
  }

  at(index: number): Item {
    return this.items[index] as Item;
  }

  *[Symbol.iterator](): IterableIterator<Item> {
    for (let index = 0; index < this.length; index++) yield this.at(index);
  }
}
