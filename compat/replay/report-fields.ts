import type { Release } from '../../src/engine/dialects/releases.ts';
import type { Target } from '../servers/target.ts';
import { pairsOf, type Value } from '../wire/value.ts';
import { readRecorded, writeRecorded } from './recorded-files.ts';

const STEM = 'report-fields';

const repeated = (count: number): string[] => Array.from({ length: count }, (_, index) => `m${index}`);

/** Keys of every type and of several sizes, in two databases. */
const DATA = [
  ['MSET', 'empty', '', 'one', 'x', 'three', 'xxx', 'number', '12345', 'large', 'x'.repeat(70_000)],
  ['EXPIRE', 'one', '1000'],
  ['RPUSH', 'list', ...repeated(1024)],
  ['SADD', 'set', ...repeated(1023)],
  ['ZADD', 'zset', '1', 'a', '2', 'b'],
  ['XADD', 'stream', '*', 'a', 'b'],
  ['SELECT', '3'],
  ['HSET', 'hash', ...repeated(8)],
  ['HEXPIRE', 'hash', '1000', 'FIELDS', '2', 'm0', 'm2'],
];

/** These sections have a line for each command or error, or for modules, which Respite lacks. */
const VARYING_SECTIONS = ['Commandstats', 'Errorstats', 'Latencystats', 'Modules'];

/** The form of a value without its figures. What follows from the data alone is kept. */
function formOf(section: string, name: string, value: string): string {
  if (section === 'Keysizes') return value;
  if (section === 'Keyspace') return value.replace(/(?<=avg_ttl=)\d+/, 'N');
  if (name.endsWith('_human')) return 'size';
  if (section === 'Threads') return value.replace(/\d+/g, 'N');
  if (/replid|_id$/.test(name) || !/^-?\d+(\.\d+)?%?$/.test(value)) return 'text';
  return value.replace(/^-?\d+/, 'N').replace(/\d/g, 'd');
}

function infoLines(info: string): string[] {
  return info.split('# ').flatMap((block) => {
    const [section, ...lines] = block.trim().split('\r\n');
    if (VARYING_SECTIONS.includes(section)) return [];
    return lines.map((line) => {
      const [name, value] = line.split(/:(.*)/);
      return `INFO ${section} ${name} ${formOf(section, name, value)}`;
    });
  });
}

const statsLines = (prefix: string, { items }: Value): string[] =>
  pairsOf(items).flatMap(([{ text }, value]) =>
    value.type === 'map' ? statsLines(`${prefix} ${text}`, value) : `${prefix} ${text} ${value.type}`,
  );

/** A line for each field of INFO and of MEMORY STATS, with its place and its type. */
export async function askReportFields(target: Target): Promise<string[]> {
  await target.reset();
  const connection = await target.connect(3);
  await connection.pipeline(DATA);
  const [info, stats] = await connection.pipeline([
    ['INFO', 'everything'],
    ['MEMORY', 'STATS'],
  ]);
  return [...infoLines(info.text.slice(info.text.indexOf('# '))), ...statsLines('MEMORY', stats)];
}

/** The order of the fields matters, so each release has the whole list. */
export async function recordReportFields(target: Target, release: Release): Promise<void> {
  writeRecorded(STEM, release, `${(await askReportFields(target)).join('\n')}\n`);
}

export const readReportFields = (release: Release): string[] => readRecorded(STEM, release).trimEnd().split('\n');
