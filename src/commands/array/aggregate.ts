import { ReplyError, wrongArity } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import { command } from '../../engine/definition.ts';
import type { Reply } from '../../resp/reply.ts';
import { ArrayValue } from '../../types/array/array.ts';
import { inOrder } from '../../types/array/indexes.ts';
import { readRange } from './indexes.ts';
import { add, formatNumeric, isBelow, type Numeric, numericOf, truncate } from './numbers.ts';
import { READING } from './read.ts';

/** Calls `visit` with each element of the range, in its direction. */
type Elements = (visit: (element: Slice) => void) => void;

/** Skips the elements for which `read` gives nothing. Undefined if that is all of them. */
function fold<Value>(
  elements: Elements,
  read: (element: Slice) => Value | undefined,
  combine: (result: Value, value: Value) => Value,
): Value | undefined {
  let result: Value | undefined;
  elements((element) => {
    const value = read(element);
    if (value !== undefined) result = result === undefined ? value : combine(result, value);
  });
  return result;
}

function integerOf(element: Slice): bigint | undefined {
  const value = numericOf(element);
  return value === undefined ? undefined : truncate(value);
}

const arithmetic = (combine: (a: Numeric, b: Numeric) => Numeric) => (elements: Elements, reply: Reply) => {
  const result = fold(elements, numericOf, combine);
  reply.bulkOrNull(result === undefined ? undefined : formatNumeric(result));
};

const bitwise = (combine: (a: bigint, b: bigint) => bigint) => (elements: Elements, reply: Reply) => {
  const result = fold(elements, integerOf, combine);
  if (result === undefined) reply.null();
  else reply.integer(result);
};

const FOLDS = {
  SUM: arithmetic(add),
  MIN: arithmetic((least, value) => (isBelow(value, least) ? value : least)),
  MAX: arithmetic((greatest, value) => (isBelow(greatest, value) ? value : greatest)),
  AND: bitwise((a, b) => a & b),
  OR: bitwise((a, b) => a | b),
  XOR: bitwise((a, b) => a ^ b),
};

function countEqual(elements: Elements, wanted: Slice): number {
  let count = 0;
  elements((element) => {
    if (element.equals(wanted)) count++;
  });
  return count;
}

export const arop = command({
  ...READING,
  name: 'AROP',
  summary:
    'Combines the numbers in a range of an array, or counts its elements: all of them, or those equal to a value.',
  syntax: 'key start:int end:int (SUM | MIN | MAX | AND | OR | XOR | MATCH value | USED)',
  run({ args, db, reply }) {
    const key = args.next();
    const [from, to] = readRange(args);
    const operation = args.acceptOneOf(['SUM', 'MIN', 'MAX', 'AND', 'OR', 'XOR', 'MATCH', 'USED']);
    if (!operation) throw new ReplyError('ERR unknown operation');
    if (operation === 'MATCH' && args.remaining !== 1) throw new ReplyError('ERR MATCH requires a value argument');
    if (operation !== 'MATCH' && !args.done) throw wrongArity('arop');
    const array = db.collections.findForRead(key, ArrayValue);
    const elements: Elements = (visit) => array?.walk(from, to, (_index, element) => visit(element));
    if (operation === 'USED') reply.integer(array?.countBetween(...inOrder(from, to)) ?? 0);
    else if (operation === 'MATCH') reply.integer(countEqual(elements, args.next()));
    else FOLDS[operation](elements, reply);
  },
});
