const TWO_TO_32 = 2 ** 32;

/** Math.random cannot be seeded. This is the small fast counter generator, sfc32. Not for secrets. */
export class Random {
  private readonly state = new Int32Array(4);

  /** Without a seed, every generator differs. */
  constructor(seed?: number) {
    this.reseed(seed);
  }

  reseed(seed: number | undefined): void {
    if (seed === undefined) this.state.set(Array.from(this.state, () => Math.random() * TWO_TO_32));
    else this.state.set([seed, seed / TWO_TO_32, 0x9e3779b9, 1]);
    // Similar seeds give similar output until the state has been mixed.
    for (let i = 0; i < 16; i++) this.int32();
  }

  /** A generator for background work, whose draws must not shift the sequence that commands see. */
  fork(): Random {
    return new Random((this.state[0] ^ this.state[2]) >>> 0);
  }

  int32(): number {
    const state = this.state;
    const b = state[1];
    const c = state[2];
    const result = (state[0] + b + state[3]++) | 0;
    state[0] = b ^ (b >>> 9);
    state[1] = c + (c << 3);
    state[2] = ((c << 21) | (c >>> 11)) + result;
    return result;
  }

  /** From 0 up to, but not including, 1. */
  fraction(): number {
    return ((this.int32() >>> 5) * 2 ** 26 + (this.int32() >>> 6)) / 2 ** 53;
  }

  /** An integer from 0 up to, but not including, `bound`. */
  below(bound: number): number {
    return Math.floor(this.fraction() * bound);
  }

  /** `length` hexadecimal digits, as in a run id. */
  hex(length: number): string {
    return Array.from({ length }, () => (this.int32() & 15).toString(16)).join('');
  }
}
