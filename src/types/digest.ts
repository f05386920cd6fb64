import { loadCrypto } from '../base/built-ins.ts';
import { Slice } from '../bytes/slice.ts';

const SHA1_BYTES = 20;

type Part = Slice | Buffer | string;

/** Redis's fingerprint of data, so that the two can be compared. It is the same whatever the encodings. */
export class Digest {
  bytes: Buffer = Buffer.alloc(SHA1_BYTES);

  constructor(private readonly crypto = loadCrypto()) {}

  /** Mixes in a part whose order does not matter. */
  add(part: Part): this {
    const hash = this.sha1(part instanceof Slice ? part.toBuffer() : part);
    for (let i = 0; i < SHA1_BYTES; i++) this.bytes[i] ^= hash[i];
    return this;
  }

  /** Mixes in a part whose order matters. */
  append(part: Part): this {
    this.bytes = this.sha1(this.add(part).bytes);
    return this;
  }

  appendNumber(value: number): this {
    const bytes = Buffer.alloc(4);
    bytes.writeUInt32BE(value);
    return this.append(bytes);
  }

  /** An empty digest, for a part that is made of parts. */
  fresh(): Digest {
    return new Digest(this.crypto);
  }

  toString(): string {
    return this.bytes.toString('hex');
  }

  private sha1(bytes: Buffer | string): Buffer {
    return this.crypto.createHash('sha1').update(bytes).digest();
  }
}
