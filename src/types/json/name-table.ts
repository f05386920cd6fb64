import type { Random } from '../../base/random.ts';
import type { Slice } from '../../bytes/slice.ts';
import { sipHash } from '../../store/sip-hash.ts';

const FEWEST_CELLS = 16;

/** Finds an object's members by name. It holds only their positions, by linear probing, and asks for their names. */
export class NameTable {
  /** A position plus one, or 0 in a free cell. */
  private cells: Uint32Array;
  count = 0;
  private readonly seed0: number;
  private readonly seed1: number;

  constructor(
    private readonly members: { nameAt(position: number): Slice },
    random: Random,
    expected = 0,
  ) {
    this.cells = new Uint32Array(Math.max(FEWEST_CELLS, 2 ** Math.ceil(Math.log2(expected * 2 + 1))));
    this.seed0 = random.int32();
    this.seed1 = random.int32();
  }

  get bytes(): number {
    return this.cells.byteLength;
  }

  /** The position of the member with this name, or -1. */
  find(name: Slice): number {
    return this.cells[this.cellFor(name)] - 1;
  }

  /** Notes the position of a name, in place of any that it had. */
  set(name: Slice, position: number): void {
    const cell = this.cellFor(name);
    if (this.cells[cell] === 0) this.count++;
    this.cells[cell] = position + 1;
    if (this.count * 3 > this.cells.length * 2) this.resize(this.cells.length * 2);
  }

  /** The name must be present. */
  delete(name: Slice): void {
    const { cells } = this;
    const mask = cells.length - 1;
    let hole = this.cellFor(name);
    // A later member of the run moves back unless that would put it before its home.
    for (let cell = (hole + 1) & mask; cells[cell] !== 0; cell = (cell + 1) & mask) {
      const home = this.homeOf(this.members.nameAt(cells[cell] - 1));
      if (((cell - home) & mask) < ((cell - hole) & mask)) continue;
      cells[hole] = cells[cell];
      hole = cell;
    }
    cells[hole] = 0;
    if (--this.count * 8 < cells.length && cells.length > FEWEST_CELLS) this.resize(cells.length / 2);
  }

  private homeOf(name: Slice): number {
    return sipHash(name, this.seed0, this.seed1) & (this.cells.length - 1);
  }

  /** The cell that holds the name, or else the free one where it belongs. */
  private cellFor(name: Slice): number {
    const { cells, members } = this;
    let cell = this.homeOf(name);
    while (cells[cell] !== 0 && !members.nameAt(cells[cell] - 1).equals(name)) cell = (cell + 1) & (cells.length - 1);
    return cell;
  }

  private resize(size: number): void {
    const old = this.cells;
    this.cells = new Uint32Array(size);
    for (const held of old) if (held !== 0) this.cells[this.cellFor(this.members.nameAt(held - 1))] = held;
  }
}
