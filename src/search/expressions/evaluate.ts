import { ReplyError } from '../../base/errors.ts';
import { FUNCTIONS, type Scope } from './functions.ts';
import type { Expression, Node, Operator } from './parser.ts';
import { compareStrictly, compareValues, isTrue, toNumber, type Value } from './values.ts';

class MissingProperty extends ReplyError {
  constructor(name: string) {
    super(`Could not find the value for a parameter name, consider using EXISTS if applicable for ${name}`);
  }
}

function numberOf(value: Value): number {
  const number = toNumber(value);
  if (number === undefined) throw new ReplyError('Could not convert value to a number');
  return number;
}

const OPERATIONS: Record<Exclude<Operator, '&&' | '||'>, (a: Value, b: Value) => number | boolean> = {
  '==': (a, b) => compareValues(a, b) === 0,
  '!=': (a, b) => compareValues(a, b) !== 0,
  '<': (a, b) => compareStrictly(a, b) < 0,
  '<=': (a, b) => compareStrictly(a, b) <= 0,
  '>': (a, b) => compareStrictly(a, b) > 0,
  '>=': (a, b) => compareStrictly(a, b) >= 0,
  '+': (a, b) => numberOf(a) + numberOf(b),
  '-': (a, b) => numberOf(a) - numberOf(b),
  '*': (a, b) => numberOf(a) * numberOf(b),
  '/': (a, b) => numberOf(a) / numberOf(b),
  '%': (a, b) => numberOf(a) % numberOf(b),
  '^': (a, b) => numberOf(a) ** numberOf(b),
};

function combine(left: Value, operator: Operator, right: Node, scope: Scope): number | boolean {
  if (operator === '&&') return isTrue(left) && isTrue(valueOfNode(right, scope));
  if (operator === '||') return isTrue(left) || isTrue(valueOfNode(right, scope));
  return OPERATIONS[operator](left, valueOfNode(right, scope));
}

function valueOfNode(node: Node, scope: Scope): Value {
  switch (node.kind) {
    case 'literal':
      return node.value;
    case 'property': {
      const value = scope.get(node.name);
      if (value === undefined) throw new MissingProperty(node.name);
      return value;
    }
    case 'not':
      return Number(!isTrue(valueOfNode(node.operand, scope)));
    case 'call':
      return call(node.name, node.operands, scope);
    case 'chain': {
      let value = valueOfNode(node.first, scope);
      for (const [operator, right] of node.rest) value = Number(combine(value, operator, right, scope));
      return value;
    }
  }
}

/** `exists` and `case` are the two functions that do not need the values of all their operands. */
function call(name: string, operands: readonly Node[], scope: Scope): Value {
  const [first] = operands;
  if (name === 'exists' && first.kind === 'property') return Number((scope.get(first.name) ?? null) !== null);
  if (name === 'case') return valueOfNode(operands[isTrue(valueOfNode(first, scope)) ? 1 : 2], scope);
  const values = operands.map((operand) => valueOfNode(operand, scope));
  return FUNCTIONS[name].run(values, scope);
}

/** Throws a ReplyError if a property is missing or has the wrong type. */
export const evaluate = (expression: Expression, scope: Scope): Value => valueOfNode(expression.root, scope);

/** An index's FILTER. It admits a key that lacks a field which it tests, and refuses one that it cannot judge otherwise. */
export function admits(filter: Expression, scope: Scope): boolean {
  try {
    return isTrue(evaluate(filter, scope));
  } catch (error) {
    if (error instanceof ReplyError) return error instanceof MissingProperty;
    throw error;
  }
}
