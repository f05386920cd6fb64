import { parseDouble } from '../../../base/doubles.ts';
import { ConfigurationError } from '../../../base/errors.ts';
import { type Parameter, parameter, type ValueSyntax } from '../parameter.ts';

const MAX_CAPACITY = 2 ** 30;
const MAX_BUCKET_SIZE = 255;

type Values = Readonly<Record<string, unknown>>;

const anyInteger: ValueSyntax<number> = {
  parse(text) {
    if (!/^(0|-?[1-9]\d{0,18})$/.test(text))
      throw new ConfigurationError("argument couldn't be parsed into an integer");
    return Number(text);
  },
  format: String,
};

const errorRate: ValueSyntax<number> = {
  parse(text) {
    const rate = parseDouble(text) ?? 0;
    if (rate > 0 && rate < 1) return rate;
    throw new ConfigurationError('Value for `bf-error-rate` must be in the range (0.000000, 1.000000)');
  },
  format: String,
};

/** The range may depend on other parameters. */
const ranged = (initial: number, summary: string, rangeOf: (values: Values) => [number, number]): Parameter<number> =>
  parameter(anyInteger, String(initial), summary, {
    module: 'bloom',
    fault(name, values) {
      const [min, max] = rangeOf(values);
      const value = Number(values[name]);
      return (value < min || value > max) && `Value for \`${name}\` must be in the range [${min}, ${max}]`;
    },
  });

export const filters = {
  'bf-error-rate': parameter(errorRate, '0.01', "A Bloom filter's default rate of false positives.", {
    module: 'bloom',
  }),
  'bf-initial-size': ranged(100, "A Bloom filter's default capacity.", () => [1, MAX_CAPACITY]),
  'bf-expansion-factor': ranged(2, "A Bloom filter's default expansion. With 0 it does not grow.", () => [0, 32_768]),
  'cf-initial-size': ranged(1024, "A cuckoo filter's default capacity: at least twice `cf-bucket-size`.", (values) => [
    2 * Math.max(1, Number(values['cf-bucket-size'])),
    MAX_CAPACITY,
  ]),
  'cf-bucket-size': ranged(2, "A cuckoo filter's default number of slots in a bucket.", (values) => [
    1,
    Math.min(MAX_BUCKET_SIZE, Math.floor(Number(values['cf-initial-size']) / 2)),
  ]),
  'cf-max-iterations': ranged(20, "A cuckoo filter's default number of moves before it grows.", () => [1, 65_535]),
  'cf-expansion-factor': ranged(1, "A cuckoo filter's default expansion. With 0 it does not grow.", () => [0, 32_768]),
  'cf-max-expansions': ranged(32, 'The number of layers at which a cuckoo filter refuses items.', () => [1, 65_535]),
};
