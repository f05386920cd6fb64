import type { Slice } from '../../bytes/slice.ts';
import { Major, ONE_MORE_BYTE, PACKINGS, type Packing, packingsThatHold, Simple } from './cbor.ts';
import { FP16, FP32, fitsIn, toHalfBits } from './floats.ts';
import type { JsonNode } from './node.ts';
import { TextBuffer } from './text-buffer.ts';

export function toCbor(root: JsonNode): Slice {
  const output = new TextBuffer('document', Infinity, root.end - root.start + 16);
  writeValue(output, root);
  return output.content;
}

function writeValue(output: TextBuffer, node: JsonNode): void {
  switch (node.kind) {
    case 'null':
      return output.byte(Simple.null);
    case 'boolean':
      return output.byte(node.boolean ? Simple.true : Simple.false);
    case 'string':
      return writeText(output, node.string);
    case 'integer': {
      const value = BigInt(node.number);
      return value < 0 ? writeHead(output, Major.negative, -1n - value) : writeHead(output, Major.unsigned, value);
    }
    case 'number':
      return writeFloat(output, Number(node.number));
    default:
      return writeContainer(output, node);
  }
}

function writeContainer(output: TextBuffer, node: JsonNode): void {
  const { isObject } = node;
  const packing = isObject ? undefined : packingOf(node);
  if (packing) return writePacked(output, node, packing);
  writeHead(output, isObject ? Major.map : Major.array, node.length);
  for (let child = node.firstChild; child; child = child.nextSibling) {
    if (isObject) writeText(output, child.name);
    writeValue(output, child);
  }
}

function packingOf(array: JsonNode): Packing | undefined {
  const { floatType, firstChild } = array;
  if (floatType) return PACKINGS.find((packing) => packing.floatType === floatType);
  let packings = firstChild ? PACKINGS : [];
  for (let item = firstChild; item && packings.length > 0; item = item.nextSibling) {
    packings = item.isNumber ? packingsThatHold(packings, item.number) : [];
  }
  return packings.at(0);
}

function writePacked(output: TextBuffer, array: JsonNode, { tag, width, write }: Packing): void {
  const bytes = array.length * width;
  writeHead(output, Major.tag, tag);
  writeHead(output, Major.bytes, bytes);
  const start = output.extend(bytes);
  for (let item = array.firstChild; item; item = item.nextSibling) {
    write(output.memory.view, start + item.position * width, item.number);
  }
}

function writeText(output: TextBuffer, text: Slice): void {
  writeHead(output, Major.text, text.length);
  output.append(text);
}

function writeFloat(output: TextBuffer, value: number): void {
  const width = fitsIn(FP16, value) ? 2 : fitsIn(FP32, value) ? 4 : 8;
  output.byte(width === 2 ? Simple.half : width === 4 ? Simple.single : Simple.double);
  const at = output.extend(width);
  const { view } = output.memory;
  if (width === 2) view.setUint16(at, toHalfBits(FP16, value));
  else if (width === 4) view.setFloat32(at, value);
  else view.setFloat64(at, value);
}

function writeHead(output: TextBuffer, major: number, argument: number | bigint): void {
  if (argument < ONE_MORE_BYTE) return output.byte((major << 5) | Number(argument));
  const power = argument < 2 ** 8 ? 0 : argument < 2 ** 16 ? 1 : argument < 2 ** 32 ? 2 : 3;
  output.byte((major << 5) | (ONE_MORE_BYTE + power));
  const at = output.extend(1 << power);
  if (power === 3) output.memory.view.setBigUint64(at, BigInt(argument));
  else output.memory.bytes.writeUIntBE(Number(argument), at, 1 << power);
}
