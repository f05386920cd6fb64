import { productError } from '../../base/exact-product.ts';

// JavaScript's trigonometry is often one bit off the nearest double, and the C library's hardly ever. These functions
// work with twice the precision and round once. They are slow, and serve where clients see all the bits of a result.

export type Trigonometry = Pick<Math, 'sin' | 'cos' | 'asin'>;

/** A number as the sum of two doubles, the second being what the first had no room for. */
type Wide = readonly [high: number, low: number];

function add([a, aLow]: Wide, [b, bLow]: Wide): Wide {
  const sum = a + b;
  const fromB = sum - a;
  const low = a - (sum - fromB) + (b - fromB) + aLow + bLow;
  return [sum + low, low - (sum + low - sum)];
}

const multiply = ([high, low]: Wide, factor: number): Wide => [
  high * factor,
  productError(high, factor) + low * factor,
];

function divide([high, low]: Wide, divisor: number): Wide {
  const quotient = high / divisor;
  return [quotient, (high - quotient * divisor - productError(quotient, divisor) + low) / divisor];
}

/** The Taylor series of the sine, whose first power is 1, or of the cosine. For angles from -π to π. */
function series(angle: number, firstPower: 0 | 1): Wide {
  let term: Wide = [angle ** firstPower, 0];
  let sum = term;
  for (let power = firstPower + 2; Math.abs(term[0]) > Math.abs(sum[0]) * 2 ** -80; power += 2) {
    term = divide(multiply(multiply(term, angle), -angle), power * (power - 1));
    sum = add(sum, term);
  }
  return sum;
}

export const ROUNDED_TRIGONOMETRY: Trigonometry = {
  sin: (angle) => series(angle, 1)[0],
  cos: (angle) => series(angle, 0)[0],
  asin(sine) {
    const estimate = Math.asin(sine);
    if (!(Math.abs(sine) < 1)) return estimate;
    const [high, low] = series(estimate, 1);
    return estimate + (sine - high - low) / Math.cos(estimate);
  },
};
