import { parseDouble } from '../../base/doubles.ts';
import { ReplyError, wrongArity } from '../../base/errors.ts';
import type { Int64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import type { ConfigValues } from '../../engine/config/config.ts';
import { bytesOfLabel, type Label, MAX_LABEL_BYTES } from '../../types/time-series/labels.ts';
import {
  CHUNK_SIZES,
  DUPLICATE_POLICIES,
  type DuplicatePolicy,
  type TimeSeries,
} from '../../types/time-series/series.ts';
import { failure, integerOf, type Options } from './words.ts';

export const policySyntax = (keyword: string): string => `[${keyword} (BLOCK | FIRST | LAST | MIN | MAX | SUM)]`;
export const ENCODING_SYNTAX = '[ENCODING (COMPRESSED | UNCOMPRESSED)]';
export const settingsSyntax = (more = ''): string =>
  `[RETENTION retention:int] [CHUNK_SIZE size:int] ${policySyntax('DUPLICATE_POLICY')} ${more && `${more} `}` +
  '[IGNORE max-time-diff:int max-value-diff:float] [LABELS (label value)...]';

/** What a request says about a series. What it leaves out is undefined. */
export interface Settings {
  readonly retention?: Int64;
  readonly compressed?: boolean;
  readonly chunkSize?: number;
  readonly duplicatePolicy?: DuplicatePolicy;
  readonly ignore?: readonly [maxTimeDiff: Int64, maxValueDiff: number];
  readonly labels?: readonly Label[];
}

export function checkLabelBytes(labels: readonly Label[]): readonly Label[] {
  const bytes = labels.reduce((sum, label) => sum + bytesOfLabel(label), 0);
  if (bytes > MAX_LABEL_BYTES) throw failure(`the labels take more than ${MAX_LABEL_BYTES} bytes`);
  return labels;
}

/** A last name without a value is skipped. A value cannot hold what would make it a list in a filter. */
function labelsOf(words: readonly Slice[]): readonly Label[] {
  const labels: Label[] = [];
  for (let at = 0; at + 1 < words.length; at += 2) {
    const [name, value] = [words[at].toString(), words[at + 1].toString()];
    if (name === '' || value === '' || /[(),]/.test(value)) throw failure("Couldn't parse LABELS");
    labels.push([name, value]);
  }
  return checkLabelBytes(labels);
}

function retentionOf([word]: readonly Slice[]): Int64 {
  const retention = integerOf(word, "Couldn't parse RETENTION");
  if (retention < 0) throw new ReplyError("TSDB: Couldn't parse RETENTION");
  return retention;
}

function chunkSizeOf([word]: readonly Slice[]): number {
  const { min, max } = CHUNK_SIZES;
  const size = Number(integerOf(word, "Couldn't parse CHUNK_SIZE"));
  if (size >= min && size <= max && size % 8 === 0) return size;
  throw failure(`CHUNK_SIZE value must be a multiple of 8 in the range [${min} .. ${max}]`);
}

const POLICY_KEYWORDS = DUPLICATE_POLICIES.map((policy) => policy.toUpperCase());

export function policyOf([word]: readonly Slice[]): DuplicatePolicy {
  if (!word) throw failure("Couldn't parse DUPLICATE_POLICY");
  const policy = DUPLICATE_POLICIES[POLICY_KEYWORDS.findIndex((keyword) => word.is(keyword))];
  if (!policy) throw failure('Unknown DUPLICATE_POLICY');
  return policy;
}

function ignoreOf([time, value]: readonly Slice[]): Settings['ignore'] {
  const maxTimeDiff = integerOf(time, "Couldn't parse IGNORE");
  const maxValueDiff = value && parseDouble(value.toString());
  if (maxValueDiff === undefined) throw failure("Couldn't parse IGNORE");
  if (maxTimeDiff < 0 || maxValueDiff < 0) throw failure('IGNORE arguments cannot be negative');
  return [maxTimeDiff, maxValueDiff];
}

export function settingsOf({ command }: Call, options: Options): Settings {
  function read<Value>(keyword: string, parse: (words: readonly Slice[]) => Value): Value | undefined {
    const words = options.after(keyword);
    return words && parse(words);
  }
  function isCompressed([word]: readonly Slice[]): boolean {
    if (!word) throw wrongArity(command.name);
    if (!word.is('COMPRESSED') && !word.is('UNCOMPRESSED')) throw failure('unknown ENCODING parameter');
    return word.is('COMPRESSED');
  }
  return {
    labels: read('LABELS', labelsOf),
    retention: read('RETENTION', retentionOf),
    chunkSize: read('CHUNK_SIZE', chunkSizeOf),
    // Older clients send UNCOMPRESSED without ENCODING.
    compressed: read('ENCODING', isCompressed) ?? !options.has('UNCOMPRESSED'),
    duplicatePolicy: read('DUPLICATE_POLICY', policyOf),
    ignore: read('IGNORE', ignoreOf),
  };
}

/** Changes what the settings name, except the encoding. */
export function applySettings(series: TimeSeries, settings: Settings): void {
  series.retention = settings.retention ?? series.retention;
  series.samples.chunkSize = settings.chunkSize ?? series.samples.chunkSize;
  series.duplicatePolicy = settings.duplicatePolicy ?? series.duplicatePolicy;
  if (settings.ignore) [series.ignoreMaxTimeDiff, series.ignoreMaxValueDiff] = settings.ignore;
  if (settings.labels) series.labels = settings.labels;
}

/** Sets a new series up. The server's parameters give what the settings leave out. */
export function initialise(series: TimeSeries, settings: Settings, config: ConfigValues): TimeSeries {
  series.begin(settings.compressed ?? true, settings.chunkSize ?? config['ts-chunk-size-bytes']);
  series.retention = config['ts-retention-policy'];
  series.duplicatePolicy = config['ts-duplicate-policy'];
  series.ignoreMaxTimeDiff = config['ts-ignore-max-time-diff'];
  series.ignoreMaxValueDiff = config['ts-ignore-max-val-diff'];
  applySettings(series, settings);
  return series;
}

export const policyOfSeries = ({ engine }: Call, series: TimeSeries): DuplicatePolicy =>
  series.duplicatePolicy ?? engine.config.values['ts-duplicate-policy'];
