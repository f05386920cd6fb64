// Redis's checksum: the Jones polynomial, reflected, starting from 0. A sum is two 32-bit halves, as BigInt is slow.
const POLYNOMIAL_LOW = 0xac4bc9b5;
const POLYNOMIAL_HIGH = 0x95ac9329;

/** Pairs of halves. Entry `256 * n + b` is the sum of the byte b followed by n zero bytes. */
function buildTable(): Int32Array {
  const table = new Int32Array(8 * 256 * 2);
  for (let byte = 0; byte < 256; byte++) {
    let low = byte;
    let high = 0;
    for (let bit = 0; bit < 8; bit++) {
      const mask = -(low & 1);
      low = ((low >>> 1) | (high << 31)) ^ (POLYNOMIAL_LOW & mask);
      high = (high >>> 1) ^ (POLYNOMIAL_HIGH & mask);
    }
    table[byte * 2] = low;
    table[byte * 2 + 1] = high;
  }
  for (let at = 512; at < table.length; at += 2) {
    const low = table[at - 512];
    const high = table[at - 511];
    table[at] = ((low >>> 8) | (high << 24)) ^ table[(low & 255) * 2];
    table[at + 1] = (high >>> 8) ^ table[(low & 255) * 2 + 1];
  }
  return table;
}

const TABLE = buildTable();

export class Crc64 {
  private low = 0;
  private high = 0;

  get value(): bigint {
    return (BigInt(this.high >>> 0) << 32n) | BigInt(this.low >>> 0);
  }

  /** Takes eight bytes a step. */
  update(view: DataView, start: number, end: number): this {
    const t = TABLE;
    let low = this.low | 0;
    let high = this.high | 0;
    let at = start;
    for (; at + 8 <= end; at += 8) {
      const first = low ^ view.getInt32(at, true);
      const second = high ^ view.getInt32(at + 4, true);
      const a = 3584 + ((first & 255) << 1);
      const b = 3072 + ((first >>> 7) & 510);
      const c = 2560 + ((first >>> 15) & 510);
      const d = 2048 + ((first >>> 23) & 510);
      const e = 1536 + ((second & 255) << 1);
      const f = 1024 + ((second >>> 7) & 510);
      const g = 512 + ((second >>> 15) & 510);
      const h = (second >>> 23) & 510;
      low = t[a] ^ t[b] ^ t[c] ^ t[d] ^ t[e] ^ t[f] ^ t[g] ^ t[h];
      high = t[a + 1] ^ t[b + 1] ^ t[c + 1] ^ t[d + 1] ^ t[e + 1] ^ t[f + 1] ^ t[g + 1] ^ t[h + 1];
    }
    for (; at < end; at++) {
      const entry = ((low ^ view.getUint8(at)) & 255) << 1;
      low = ((low >>> 8) | (high << 24)) ^ t[entry];
      high = (high >>> 8) ^ t[entry + 1];
    }
    this.low = low;
    this.high = high;
    return this;
  }
}
