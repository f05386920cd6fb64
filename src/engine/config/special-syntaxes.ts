import { ConfigurationError } from '../../base/errors.ts';
import { INT64_MAX } from '../../base/int64.ts';
import { INT32_MAX, integer, memory, type ValueSyntax } from './parameter.ts';

/** 0 means no limit. A client is cut off over `hard`, or after `softSeconds` over `soft`. */
export interface OutputLimit {
  readonly hard: number;
  readonly soft: number;
  readonly softSeconds: number;
}
export type OutputLimits = Readonly<Record<'normal' | 'replica' | 'pubsub', OutputLimit>>;

const NO_LIMIT: OutputLimit = { hard: 0, soft: 0, softSeconds: 0 };

function parseOutputLimit([hard, soft, softSeconds]: string[]): OutputLimit {
  const size = (word: string): number => Number(memory(0, INT64_MAX).parse(word, undefined));
  try {
    return { hard: size(hard), soft: size(soft), softSeconds: integer(0, INT32_MAX).parse(softSeconds, undefined) };
  } catch {
    throw new ConfigurationError('Error in hard, soft or soft_seconds setting in buffer limit configuration.');
  }
}

export const outputLimits: ValueSyntax<OutputLimits> = {
  multiWord: true,
  parse(text, current) {
    const words = text.split(' ').filter(Boolean);
    if (words.length % 4 !== 0)
      throw new ConfigurationError('Wrong number of arguments in buffer limit configuration.');
    const limits = { normal: NO_LIMIT, replica: NO_LIMIT, pubsub: NO_LIMIT, ...current };
    for (let at = 0; at < words.length; at += 4) {
      const type = words[at].toLowerCase().replace(/^slave$/, 'replica');
      if (type !== 'normal' && type !== 'replica' && type !== 'pubsub') {
        throw new ConfigurationError('Invalid client class specified in buffer limit configuration.');
      }
      limits[type] = parseOutputLimit(words.slice(at + 1, at + 4));
    }
    return limits;
  },
  format: ({ normal, replica, pubsub }) =>
    Object.entries({ normal, slave: replica, pubsub })
      .map(([type, { hard, soft, softSeconds }]) => `${type} ${hard} ${soft} ${softSeconds}`)
      .join(' '),
};

/** The classes that `A` stands for. */
const ALL_CLASSES = 'g$lshzxetd';

/** The value is the letters that are on, with `A` spelled out. */
export const eventClasses: ValueSyntax<string> = {
  parse(text) {
    if (/[^Ag$lshzxetdnKEm]/.test(text))
      throw new ConfigurationError("Invalid event class character. Use 'Ag$lshzxeKEtmdn'.");
    const letters = text.replaceAll('A', ALL_CLASSES);
    return [...`${ALL_CLASSES}nKEm`].filter((letter) => letters.includes(letter)).join('');
  },
  format: (letters) => letters.replace(/g\$lshzxetdn?/, 'A'),
};

/** Redis takes any frequency, and uses the nearest that it supports. */
export const frequency: ValueSyntax<number> = {
  parse: (text) => Math.min(500, Math.max(1, integer(0, INT32_MAX).parse(text, undefined))),
  format: String,
};

export const fileMode: ValueSyntax<number> = {
  parse(text) {
    if (!/^0*[0-7]{1,3}$/.test(text)) throw new ConfigurationError('argument must be between 0 and 777 inclusive');
    return Number.parseInt(text, 8);
  },
  format: (mode) => mode.toString(8),
};
