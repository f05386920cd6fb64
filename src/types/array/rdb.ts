// An array in a file is its number of elements, a flag, the index before the cursor if the flag is set, and then for
// each element its index, its form and its value.

import type { UInt64 } from '../../base/int64.ts';
import { Slice } from '../../bytes/slice.ts';
import { ensure, FormatError } from '../../rdb/format.ts';
import type { RdbInput, Reading } from '../../rdb/input.ts';
import type { RdbOutput } from '../../rdb/output.ts';
import type { RdbForm, RdbSource, RdbTarget } from '../value-type.ts';
import { ArrayValue } from './array.ts';
import { heldDouble, textOfDouble } from './doubles.ts';
import { MAX_INDEX, plus } from './indexes.ts';

const TYPE_BYTE = 28;
const Form = { string: 0, integer: 1, double: 2, shortString: 3 } as const;
const LONGEST_SHORT_STRING = 7;
/** Redis holds an integer of up to 62 bits as such. */
const INTEGER_BOUND = 2n ** 61n;

function readIndex(input: RdbInput): UInt64 {
  const index = input.unsigned();
  ensure(index <= MAX_INDEX, 'an array has an index beyond the largest');
  return index;
}

function readCursor(input: RdbInput): UInt64 {
  const flag = input.length();
  ensure(flag <= 1, "an array's cursor has an unknown form");
  return flag === 0 ? 0 : plus(readIndex(input), 1);
}

function readElement({ input, first }: RdbSource): Slice {
  const form = input.length();
  if (form === Form.integer) return first.spell(input.int64());
  if (form === Form.double) return Slice.from(textOfDouble(input.double()));
  if (form !== Form.string && form !== Form.shortString)
    throw new FormatError("an array's element has an unknown form");
  const element = input.string(first);
  ensure(form === Form.string || element.length <= LONGEST_SHORT_STRING, "an array's short element is too long");
  return element;
}

function* read(source: RdbSource): Reading<ArrayValue> {
  const { input } = source;
  const array = new ArrayValue(source.context);
  const count = yield* input.step(() => input.length());
  array.cursor = yield* input.step(() => readCursor(input));
  yield* input.steps(count, () =>
    ensure(array.set(readIndex(input), readElement(source)), 'an array has an index twice'),
  );
  return array;
}

function writeElement(output: RdbOutput, element: Slice): void {
  const integer = element.toInteger();
  if (integer !== undefined && integer >= -INTEGER_BOUND && integer < INTEGER_BOUND) {
    output.length(Form.integer);
    return output.int64(integer);
  }
  const double = heldDouble(element);
  if (double !== undefined) {
    output.length(Form.double);
    return output.double(double);
  }
  output.length(element.length <= LONGEST_SHORT_STRING ? Form.shortString : Form.string);
  output.string(element);
}

function write(array: ArrayValue, target: RdbTarget): void {
  const { output } = target;
  target.begin(TYPE_BYTE);
  output.length(array.size);
  output.length(array.cursor === 0 ? 0 : 1);
  if (array.cursor !== 0) output.length(plus(array.cursor, -1));
  array.forEach((index, element) => {
    output.length(index);
    writeElement(output, element);
  });
}

export const arrayRdb: RdbForm<ArrayValue> = { readers: { [TYPE_BYTE]: read }, write };
