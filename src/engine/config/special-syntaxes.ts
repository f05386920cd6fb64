import { realpathSync, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { parseDouble } from '../../base/doubles.ts';
import { ConfigurationError } from '../../base/errors.ts';
import { INT32_MAX, integer, memory, oneOf, port, size, type ValueSyntax, words } from './parameter.ts';
import { systemMessageOf } from './system-message.ts';

/** 0 means no limit. A client is cut off over `hard`, or after `softSeconds` over `soft`. */
export interface OutputLimit {
  readonly hard: number;
  readonly soft: number;
  readonly softSeconds: number;
}
export type OutputLimits = Readonly<Record<'normal' | 'replica' | 'pubsub', OutputLimit>>;

const wordsOf = (text: string): string[] => text.split(' ').filter(Boolean);

const NO_LIMIT: OutputLimit = { hard: 0, soft: 0, softSeconds: 0 };

function parseOutputLimit([hard, soft, softSeconds]: string[]): OutputLimit {
  const bytes = (word: string): number => Number(size.parse(word, undefined));
  try {
    return { hard: bytes(hard), soft: bytes(soft), softSeconds: integer(0, INT32_MAX).parse(softSeconds, undefined) };
  } catch {
    throw new ConfigurationError('Error in hard, soft or soft_seconds setting in buffer limit configuration.');
  }
}

export const outputLimits: ValueSyntax<OutputLimits> = {
  multiWord: true,
  parse(text, current) {
    const parts = wordsOf(text);
    if (parts.length % 4 !== 0)
      throw new ConfigurationError('Wrong number of arguments in buffer limit configuration.');
    const limits = { normal: NO_LIMIT, replica: NO_LIMIT, pubsub: NO_LIMIT, ...current };
    for (let at = 0; at < parts.length; at += 4) {
      const type = parts[at].toLowerCase().replace(/^slave$/, 'replica');
      if (type !== 'normal' && type !== 'replica' && type !== 'pubsub') {
        throw new ConfigurationError('Invalid client class specified in buffer limit configuration.');
      }
      limits[type] = parseOutputLimit(parts.slice(at + 1, at + 4));
    }
    return limits;
  },
  format: ({ normal, replica, pubsub }) =>
    Object.entries({ normal, slave: replica, pubsub })
      .map(([type, { hard, soft, softSeconds }]) => `${type} ${hard} ${soft} ${softSeconds}`)
      .join(' '),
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

const MAX_ADDRESSES = 16;

export const addresses: ValueSyntax<readonly string[]> = {
  ...words,
  parse(text) {
    if (wordsOf(text).length > MAX_ADDRESSES) throw new ConfigurationError('Too many bind addresses specified.');
    return wordsOf(text);
  },
};

/** The value is absolute. Redis moves into the folder, so a relative path starts from the one before. */
export const folder: ValueSyntax<string> = {
  parse(text, current = '.') {
    if (text === '') throw new ConfigurationError('No such file or directory');
    let path: string;
    try {
      path = realpathSync.native(resolve(current, text));
    } catch (error) {
      throw new ConfigurationError(systemMessageOf(error).replace(/^./, (first) => first.toUpperCase()));
    }
    if (!statSync(path).isDirectory()) throw new ConfigurationError('Not a directory');
    return path;
  },
  format: (path) => path,
};

export const plainName = (parameter: string, kind: 'filename' | 'dirname'): ValueSyntax<string> => ({
  parse(text) {
    if (text === '') throw new ConfigurationError(`${parameter} can't be empty`);
    if (text !== basename(text) || text.includes('\\'))
      throw new ConfigurationError(`${parameter} can't be a path, just a ${kind}`);
    return text;
  },
  format: (name) => name,
});

export const hostname: ValueSyntax<string> = {
  parse(text) {
    if (text.length >= 256) throw new ConfigurationError('Hostnames must be less than 256 characters');
    if (/[^a-z0-9.-]/i.test(text))
      throw new ConfigurationError('Hostnames may only contain alphanumeric characters, hyphens or dots');
    return text;
  },
  format: (name) => name,
};

/** A snapshot is due once `seconds` have passed and `changes` were made. */
export interface SavePoint {
  readonly seconds: number;
  readonly changes: number;
}

export const savePoints: ValueSyntax<readonly SavePoint[]> = {
  multiWord: true,
  parse(text) {
    const numbers = text === '' ? [] : text.split(' ').map((word) => (/^\d{1,15}$/.test(word) ? Number(word) : -1));
    if (numbers.length % 2 !== 0 || numbers.some((number, at) => number < (at % 2 === 0 ? 1 : 0))) {
      throw new ConfigurationError('Invalid save parameters');
    }
    return numbers.flatMap((seconds, at) => (at % 2 === 0 ? { seconds, changes: numbers[at + 1] } : []));
  },
  format: (points) => points.map(({ seconds, changes }) => `${seconds} ${changes}`).join(' '),
};

export const primaryAddress: ValueSyntax<{ readonly host: string; readonly port: number } | undefined> = {
  multiWord: true,
  parse(text) {
    if (/^(no one)?$/i.test(text)) return undefined;
    const parts = wordsOf(text);
    if (parts.length !== 2) throw new ConfigurationError('wrong number of arguments');
    return { host: parts[0], port: port.parse(parts[1], undefined) };
  },
  format: (address) => (address ? `${address.host} ${address.port}` : ''),
};

const SHUTDOWN_OPTIONS = ['default', 'save', 'nosave', 'now', 'force'] as const;

const shutdownOptionsAmong = <Option extends string>(known: readonly Option[]): ValueSyntax<readonly Option[]> => ({
  multiWord: true,
  parse(text) {
    const given: string[] = text.split(' ').map((word) => oneOf(known).parse(word, undefined));
    if (given.includes('save') && given.includes('nosave')) {
      throw new ConfigurationError("shutdown options SAVE and NOSAVE can't be used simultaneously");
    }
    return known.filter((option) => option !== 'default' && given.includes(option));
  },
  format: (options) => options.join(' ') || 'default',
});

export const shutdownOptions = shutdownOptionsAmong(SHUTDOWN_OPTIONS);
/** Its two further options concern a cluster's bus, and change nothing here. */
export const valkeyShutdownOptions = shutdownOptionsAmong([...SHUTDOWN_OPTIONS, 'safe', 'failover']);

/** Each is kept as it is printed: with six decimals at most. */
export const percentiles: ValueSyntax<readonly string[]> = {
  ...words,
  parse: (text) =>
    (text === '' ? [] : text.split(' ')).map((word) => {
      const percentile = parseDouble(word);
      if (percentile === undefined)
        throw new ConfigurationError('Invalid latency-tracking-info-percentiles parameters');
      if (percentile < 0 || percentile > 100) {
        throw new ConfigurationError('latency-tracking-info-percentiles parameters should sit between [0.0,100.0]');
      }
      return String(Number(percentile.toFixed(6)));
    }),
};

export const memoryOrPercent: ValueSyntax<string> = {
  parse(text) {
    if (/^\d+%$/.test(text)) {
      const percent = Number.parseInt(text, 10);
      if (percent > 100) throw new ConfigurationError('percentage argument must be less or equal to 100');
      return percent === 0 ? '0' : `${percent}%`;
    }
    try {
      return String(memory(0, 2n ** 64n - 1n).parse(text, undefined));
    } catch {
      throw new ConfigurationError('argument must be a memory or percent value');
    }
  },
  format: (value) => value,
};

export const oomScores: ValueSyntax<readonly string[]> = {
  ...words,
  parse(text) {
    const scores = text.split(' ');
    if (scores.length !== 3) throw new ConfigurationError('wrong number of arguments');
    if (scores.some((score) => !/^-?\d+$/.test(score) || Math.abs(Number(score)) > 2000)) {
      throw new ConfigurationError('Invalid oom-score-adj-values, elements must be between -2000 and 2000.');
    }
    return scores.map((score) => String(Number(score)));
  },
};
