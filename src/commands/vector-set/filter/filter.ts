import { ReplyError } from '../../../base/errors.ts';
import type { Slice } from '../../../bytes/slice.ts';
import { readFields } from './attributes.ts';
import { filterError, isOperator, type Operand, tokensOf } from './tokens.ts';
import { isTrue, type Operator, type Value } from './values.ts';

const MAX_FILTER_BYTES = 64 * 1024;
/** A filter turns attributes into JavaScript values, which take several times their size. */
export const MAX_ATTRIBUTE_BYTES = 2 ** 20;

type Step = Operand | Operator;

const goesFirst = (earlier: Operator, later: Operator): boolean =>
  earlier.precedence > later.precedence || (earlier.precedence === later.precedence && !later.groupsFromRight);

/** Puts each operator after its operands. Nothing recurses, so nesting needs no bound of its own. */
function compile(expression: string): Step[] {
  const steps: Step[] = [];
  /** For each open parenthesis, and for the whole, the operators that wait for their last operand. */
  const groups: Operator[][] = [[]];
  for (const token of tokensOf(expression)) {
    const waiting = groups[groups.length - 1];
    if (token === '(') groups.push([]);
    else if (token === ')') {
      if (groups.length === 1) throw filterError(expression);
      while (waiting.length > 0) steps.push(waiting.pop() as Operator);
      groups.pop();
    } else if (isOperator(token)) {
      while (waiting.length > 0 && goesFirst(waiting[waiting.length - 1], token)) steps.push(waiting.pop() as Operator);
      waiting.push(token);
    } else steps.push(token);
  }
  const program = steps.concat(groups[0].reverse());
  if (groups.length > 1 || !leavesOneValue(program)) throw filterError(expression);
  return program;
}

function leavesOneValue(steps: readonly Step[]): boolean {
  let depth = 0;
  for (const step of steps) {
    depth += 1 - (isOperator(step) ? step.operands : 0);
    if (depth < 1) return false;
  }
  return depth === 1;
}

/** VSIM's FILTER: an expression over an element's attributes. */
export class Filter {
  private readonly steps: readonly Step[];
  private readonly fields: ReadonlySet<string>;

  constructor(expression: Slice) {
    if (expression.length > MAX_FILTER_BYTES) {
      throw new ReplyError(`ERR a FILTER expression can have at most ${MAX_FILTER_BYTES} bytes`);
    }
    this.steps = compile(expression.toString());
    this.fields = new Set(this.steps.flatMap((step) => ('field' in step ? step.field : [])));
  }

  /** An element fails if it has no attributes, or lacks any field that the expression names. */
  accepts(attributes: Slice | undefined): boolean {
    if (!attributes || attributes.length > MAX_ATTRIBUTE_BYTES) return false;
    const fields = readFields(attributes.toString(), this.fields);
    if (!fields) return false;
    const stack: Value[] = [];
    for (const step of this.steps) {
      if ('constant' in step) stack.push(step.constant);
      else if ('field' in step) stack.push(fields.get(step.field) ?? null);
      else {
        const [a, b] = stack.splice(-step.operands);
        stack.push(Number(step.apply(a, b)));
      }
    }
    return isTrue(stack[0]);
  }
}
