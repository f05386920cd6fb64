import { ConfigurationError } from '../../../base/errors.ts';
import { MODULE_NAMES, type ModuleName } from '../../dialects/dialect.ts';
import { HIDDEN, IMMUTABLE, parameter, type ValueSyntax } from '../parameter.ts';

/** `default` stands for those that the emulated release ships. */
const moduleNames: ValueSyntax<readonly ModuleName[] | 'default'> = {
  multiWord: true,
  parse(text) {
    const words = text
      .toLowerCase()
      .split(/[\s,]+/)
      .filter(Boolean);
    const whole = words.join(' ');
    if (whole === 'default') return whole;
    if (whole === 'all') return MODULE_NAMES;
    if (whole === 'none') return [];
    const known = MODULE_NAMES.filter((name) => words.includes(name));
    if (words.length > 0 && known.length === new Set(words).size) return known;
    throw new ConfigurationError(`it must be default, all, none, or some of ${MODULE_NAMES.join(', ')}`);
  },
  format: (value) => (value === 'default' ? value : value.join(' ') || 'none'),
};

export const modules = {
  modules: parameter(
    moduleNames,
    'default',
    `\`all\`, \`none\`, or some of ${MODULE_NAMES.map((name) => `\`${name}\``).join(', ')}. The default is what the emulated release ships.`,
    { ...IMMUTABLE, ...HIDDEN },
  ),
};
