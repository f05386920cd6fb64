// In an RDB file a document is CBOR (RFC 8949) with definite lengths. An array of only integers or only floats is a tag
// on a byte string of little-endian items (RFC 8746).

import { BF16, type FloatType, FP16, FP32, FP64, fitsIn, fromHalfBits, shortestIn, toHalfBits } from './floats.ts';
import type { JsonNumber } from './numbers.ts';

export const Major = { unsigned: 0, negative: 1, bytes: 2, text: 3, array: 4, map: 5, tag: 6, simple: 7 } as const;
export const Simple = { false: 0xf4, true: 0xf5, null: 0xf6, half: 0xf9, single: 0xfa, double: 0xfb } as const;
/** In a head, this says that the argument takes one more byte. The next three values stand for 2, 4 and 8 bytes. */
export const ONE_MORE_BYTE = 24;

/** A way to pack the items of an array. */
export interface Packing {
  readonly tag: number;
  readonly width: number;
  readonly floatType?: FloatType;
  /** Whether an item reads back and prints the same. */
  holds(item: JsonNumber): boolean;
  read(view: DataView, at: number): JsonNumber;
  write(view: DataView, at: number, item: JsonNumber): void;
}

function integers(tag: number, width: number, wrap: (bits: number, value: bigint) => bigint): Packing {
  return {
    tag,
    width,
    holds: (item) => typeof item === 'bigint' && wrap(width * 8, item) === item,
    read(view, at) {
      let bits = 0n;
      for (let byte = width - 1; byte >= 0; byte--) bits = (bits << 8n) | BigInt(view.getUint8(at + byte));
      return wrap(width * 8, bits);
    },
    write(view, at, item) {
      if (width === 8) view.setBigUint64(at, BigInt(item), true);
      else for (let byte = 0; byte < width; byte++) view.setUint8(at + byte, Number(item) >> (byte * 8));
    },
  };
}

function floats(tag: number, width: number, floatType: FloatType): Packing {
  return {
    tag,
    width,
    floatType,
    holds: (item) => typeof item === 'number' && fitsIn(floatType, item) && shortestIn(floatType, item) === item,
    read(view, at) {
      if (width === 2) return fromHalfBits(floatType, view.getUint16(at, true));
      return width === 4 ? view.getFloat32(at, true) : view.getFloat64(at, true);
    },
    write(view, at, item) {
      if (width === 2) view.setUint16(at, toHalfBits(floatType, Number(item)), true);
      else if (width === 4) view.setFloat32(at, Number(item), true);
      else view.setFloat64(at, Number(item), true);
    },
  };
}

/** An array without a type gets the first of these that holds all its items. */
export const PACKINGS: readonly Packing[] = [
  integers(72, 1, BigInt.asIntN),
  integers(64, 1, BigInt.asUintN),
  integers(77, 2, BigInt.asIntN),
  integers(69, 2, BigInt.asUintN),
  integers(78, 4, BigInt.asIntN),
  integers(70, 4, BigInt.asUintN),
  integers(79, 8, BigInt.asIntN),
  integers(71, 8, BigInt.asUintN),
  floats(84, 2, FP16),
  floats(65536, 2, BF16),
  floats(85, 4, FP32),
  floats(86, 8, FP64),
];

export const packingsThatHold = (packings: readonly Packing[], item: JsonNumber): readonly Packing[] =>
  packings.filter((packing) => packing.holds(item));
