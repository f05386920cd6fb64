import type { Api } from '../api.ts';
import type { Bytes } from '../bytes.ts';
import { unlessError } from '../reply.ts';
import { PAGE_SIZE } from '../ui/paging.tsx';

const BYTES_A_PAGE = 2 ** 20;

/** How many items a collection has, and how many make a page: fewer if they are large, which keeps each read short. */
export async function measure(api: Api, lengthCommand: string, name: Bytes): Promise<{ total: number; size: number }> {
  const [length, bytes] = await api.tryReads([
    [lengthCommand, name],
    ['MEMORY', 'USAGE', name],
  ]);
  const total = Number(unlessError(length));
  const fitting = typeof bytes === 'bigint' ? Math.ceil((BYTES_A_PAGE * total) / Number(bytes)) : PAGE_SIZE;
  return { total, size: Math.max(1, Math.min(fitting, PAGE_SIZE)) };
}
