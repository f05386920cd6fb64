import { expect, test } from 'vitest';
import { HEAP_FULL, startWithSmallHeap } from '../support/small-heap.ts';

/** The smallest heap that the manual vouches for. */
const HEAP_MB = 24;
/** One copy of this many bytes on the heap aborts the process. */
const LARGER_THAN_HEAP = 30 * 2 ** 20;
/** A few copies of this many bytes fit, but not an object for each word or each match in them. */
const MODEST = 900 * 1024;

/** `#` in a word of the request stands for `filler`. */
async function start() {
  const { call, expectAlive } = await startWithSmallHeap([], { megabytes: HEAP_MB });
  return async (request, filler = '') => {
    const reply = await call(...request.split(' ').map((word) => word.replace('#', () => filler)));
    await expectAlive();
    return reply;
  };
}

const fill = (length, pattern) => pattern.repeat(length / pattern.length);

test('an error that would quote more than the heap holds becomes an OOM error', async () => {
  const send = await start();
  const filler = fill(LARGER_THAN_HEAP, 'aB');
  for (const request of ['EXPIRE k 1 #', 'HSETEX k # FIELDS 1 f v', 'XPENDING # g', 'XREADGROUP GROUP # c STREAMS k >'])
    expect((await send(request, filler)).error, request).toMatch(HEAP_FULL);
});

test('an error quotes an argument of many line breaks on one line', async () => {
  const send = await start();
  const { error } = await send('EXPIRE k 1 #', fill(MODEST, 'a\nb\r'));
  expect(error === `ERR Unsupported option ${fill(MODEST, 'a b ')}`).toBe(true);
});

test('an argument that is larger than the heap is read without a copy', async () => {
  const send = await start();
  const zeros = fill(LARGER_THAN_HEAP, '0');
  expect(await send('ZINCRBY z 0x1.8# m', zeros)).toBe('1.5');
  expect(await send('SCAN 0 TYPE ZSET#', zeros)).toEqual(['0', []]);
  expect((await send('MIGRATE # 1 missing 0 0', zeros)).error).toMatch(/host name is longer than 255 bytes/);
  await send('ACL SETUSER default -select +select|0');
  expect((await send('SELECT #', fill(LARGER_THAN_HEAP, 'aB'))).error).toMatch(/^NOPERM/);
});

test('an argument of very many words or letters is refused', async () => {
  const send = await start();
  for (const filler of [fill(MODEST, 'a '), fill(MODEST, 'A\xff'), fill(MODEST, 'a\xff')]) {
    for (const request of [
      'REPLCONF rdb-filter-only #',
      'ACL SETUSER u #',
      'ACL SETUSER u (#)',
      'ACL SETUSER u +#',
      'ACL DRYRUN default #',
      'CONFIG SET save #',
    ])
      expect((await send(request, filler)).error?.slice(0, 4), request).toMatch(/^(ERR|OOM) /);
  }
});
