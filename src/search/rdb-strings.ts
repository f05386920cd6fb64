import { Slice } from '../bytes/slice.ts';
import { ensure } from '../rdb/format.ts';
import type { ModuleInput, ModuleOutput } from '../rdb/module-format.ts';

export const writeText = (output: ModuleOutput, text: string): void => output.string(Slice.from(`${text}\0`));

export const readText = (input: ModuleInput): string => input.string().toString().slice(0, -1);

export function writeOptional(output: ModuleOutput, text: string | undefined): void {
  output.unsigned(Number(text !== undefined));
  if (text !== undefined) writeText(output, text);
}

export const readOptional = (input: ModuleInput): string | undefined =>
  input.unsigned() === 0 ? undefined : readText(input);

export function writeList(output: ModuleOutput, texts: readonly string[]): void {
  output.unsigned(texts.length);
  for (const text of texts) writeText(output, text);
}

export function readCount(input: ModuleInput, max = 2 ** 31 - 1): number {
  const count = input.unsigned();
  ensure(count <= max, 'a search index has a number that is out of range');
  return Number(count);
}

export function readList<Item>(input: ModuleInput, readItem: () => Item, max?: number): Item[] {
  const items: Item[] = [];
  for (let left = readCount(input, max); left > 0; left--) items.push(readItem());
  return items;
}
