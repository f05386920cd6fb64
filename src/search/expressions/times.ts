// POSIX's strftime and strptime, in UTC and the C locale.

import { checkMadeLength } from './strings.ts';
import { toNumber, type Value } from './values.ts';

export const DEFAULT_TIME_FORMAT = '%FT%TZ';

const DAY_MS = 86_400_000;
const DAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];
const MONTHS = [
  ...['January', 'February', 'March', 'April', 'May', 'June'],
  ...['July', 'August', 'September', 'October', 'November', 'December'],
];

/** The conversions that stand for others. */
const SHORTHANDS: Readonly<Record<string, string>> = {
  c: '%a %b %e %H:%M:%S %Y',
  D: '%m/%d/%y',
  F: '%Y-%m-%d',
  h: '%b',
  n: '\n',
  r: '%I:%M:%S %p',
  R: '%H:%M',
  t: '\t',
  T: '%H:%M:%S',
  x: '%m/%d/%y',
  X: '%H:%M:%S',
};

function expand(pattern: string, name: string): string {
  checkMadeLength(pattern.length, name);
  return pattern.replace(/%[EO]?(.)/gs, (_, letter: string) => SHORTHANDS[letter] ?? `%${letter}`);
}

/** The date of a Unix time in seconds. */
export function dateOf(value: Value): Date | undefined {
  const date = new Date(Math.trunc(toNumber(value) ?? NaN) * 1000);
  return Number.isNaN(date.getTime()) ? undefined : date;
}

/** The first of January is 0. */
export const dayOfYear = (date: Date): number => (date.getTime() - new Date(date).setUTCMonth(0, 1)) / DAY_MS;

const padded = (value: number, width = 2, filler = '0'): string => String(value).padStart(width, filler);
const daysSinceMonday = (date: Date): number => (date.getUTCDay() + 6) % 7;
const twelveHour = (date: Date): number => date.getUTCHours() % 12 || 12;
const weekOf = (date: Date, weekday: number): string => padded(Math.floor((dayOfYear(date) + 7 - weekday) / 7));
/** An ISO week belongs to the year of its Thursday. */
const thursdayOf = (date: Date): Date => new Date(date.getTime() + (3 - daysSinceMonday(date)) * DAY_MS);

const PRINTERS: Readonly<Record<string, (date: Date) => string | number>> = {
  '%': () => '%',
  a: (date) => DAYS[date.getUTCDay()].slice(0, 3),
  A: (date) => DAYS[date.getUTCDay()],
  b: (date) => MONTHS[date.getUTCMonth()].slice(0, 3),
  B: (date) => MONTHS[date.getUTCMonth()],
  C: (date) => padded(Math.floor(date.getUTCFullYear() / 100)),
  d: (date) => padded(date.getUTCDate()),
  e: (date) => padded(date.getUTCDate(), 2, ' '),
  g: (date) => padded(thursdayOf(date).getUTCFullYear() % 100),
  G: (date) => thursdayOf(date).getUTCFullYear(),
  H: (date) => padded(date.getUTCHours()),
  I: (date) => padded(twelveHour(date)),
  j: (date) => padded(dayOfYear(date) + 1, 3),
  k: (date) => padded(date.getUTCHours(), 2, ' '),
  l: (date) => padded(twelveHour(date), 2, ' '),
  m: (date) => padded(date.getUTCMonth() + 1),
  M: (date) => padded(date.getUTCMinutes()),
  p: (date) => (date.getUTCHours() < 12 ? 'AM' : 'PM'),
  s: (date) => date.getTime() / 1000,
  S: (date) => padded(date.getUTCSeconds()),
  u: (date) => daysSinceMonday(date) + 1,
  U: (date) => weekOf(date, date.getUTCDay()),
  V: (date) => padded(Math.floor(dayOfYear(thursdayOf(date)) / 7) + 1),
  w: (date) => date.getUTCDay(),
  W: (date) => weekOf(date, daysSinceMonday(date)),
  y: (date) => padded(date.getUTCFullYear() % 100),
  Y: (date) => date.getUTCFullYear(),
  z: () => '+0000',
  Z: () => 'GMT',
};

export function formatTime(date: Date, pattern: string): string {
  const text = expand(pattern, 'timefmt').replace(/%(.)/gs, (all, letter: string) =>
    String(PRINTERS[letter]?.(date) ?? all),
  );
  checkMadeLength(text.length, 'timefmt');
  return text;
}

/** Reads the start of `text`, and gives the number that it stands for and its length. */
type Reader = (text: string) => [value: number, length: number] | undefined;

const digits =
  (min: number, max: number): Reader =>
  (text) => {
    const [found] = /^\d+/.exec(text.slice(0, String(max).length)) ?? [];
    return found && Number(found) >= min && Number(found) <= max ? [Number(found), found.length] : undefined;
  };

/** A name counts in full or by its first three letters. The first name stands for 1. */
const oneOf =
  (names: readonly string[]): Reader =>
  (text) => {
    const startsWith = (name: string): boolean => text.slice(0, name.length).toLowerCase() === name.toLowerCase();
    const index = names.findIndex((name) => startsWith(name.slice(0, 3)));
    return index < 0 ? undefined : [index + 1, startsWith(names[index]) ? names[index].length : 3];
  };

const zoneMinutes: Reader = (text) => {
  const [found, sign, hours = 0, minutes = 0] = /^(?:Z|([+-])(\d\d)(?::?([0-5]\d))?)/.exec(text) ?? [];
  return found ? [(sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)), found.length] : undefined;
};

/** For each conversion, the part of a time that it gives, and its reader. */
const READERS: Readonly<Record<string, readonly [part: string, read: Reader]>> = {
  a: ['weekday', oneOf(DAYS)],
  A: ['weekday', oneOf(DAYS)],
  b: ['month', oneOf(MONTHS)],
  B: ['month', oneOf(MONTHS)],
  C: ['century', digits(0, 99)],
  d: ['day', digits(1, 31)],
  e: ['day', digits(1, 31)],
  H: ['hour', digits(0, 23)],
  I: ['twelveHour', digits(1, 12)],
  j: ['day', digits(1, 366)],
  m: ['month', digits(1, 12)],
  M: ['minute', digits(0, 59)],
  p: ['half', oneOf(['AM', 'PM'])],
  s: ['unixTime', digits(0, 999_999_999_999)],
  S: ['second', digits(0, 61)],
  u: ['weekday', digits(1, 7)],
  U: ['week', digits(0, 53)],
  w: ['weekday', digits(0, 6)],
  W: ['week', digits(0, 53)],
  y: ['shortYear', digits(0, 99)],
  Y: ['year', digits(0, 9999)],
  z: ['zone', zoneMinutes],
};

type TimeParts = Partial<Record<string, number>>;

function yearOf({ year, century, shortYear }: TimeParts): number {
  if (year !== undefined) return year;
  if (century !== undefined) return century * 100 + (shortYear ?? 0);
  return shortYear === undefined ? 1900 : shortYear + (shortYear < 69 ? 2000 : 1900);
}

function secondsOf(parts: TimeParts): number {
  const { month = 1, day = 1, twelveHour, half = 1, minute = 0, second = 0, zone = 0 } = parts;
  const hour = twelveHour === undefined ? (parts.hour ?? 0) : (twelveHour % 12) + (half - 1) * 12;
  const midnight = new Date(0).setUTCFullYear(yearOf(parts), month - 1, day) / 1000;
  return parts.unixTime ?? midnight + hour * 3600 + (minute - zone) * 60 + second;
}

/** The Unix time that `text` starts with, or null if it does not fit the pattern. */
export function parseTime(text: string, pattern: string): number | null {
  const parts: TimeParts = {};
  let rest = text;
  for (const [literal, letter] of expand(pattern, 'parsetime').matchAll(/%(.)|./gs)) {
    const isConversion = letter !== undefined && letter !== '%';
    if (isConversion || literal <= ' ') rest = rest.trimStart();
    if (isConversion) {
      const [part, read] = READERS[letter] ?? [];
      const found = read?.(rest);
      if (!found) return null;
      parts[part] = found[0];
      rest = rest.slice(found[1]);
    } else if (literal > ' ') {
      if (rest[0] !== literal[0]) return null;
      rest = rest.slice(1);
    }
  }
  return secondsOf(parts);
}
