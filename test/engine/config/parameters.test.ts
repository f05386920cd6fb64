import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PAGE, withCurrentTables } from '../../../scripts/parameter-table.ts';
import { Config, PARAMETER_NAMES } from '../../../src/engine/config/config.ts';
import { bytesOfText, textOfBytes } from '../../../src/engine/config/encoding.ts';
import { directive, unavailable, yesNo } from '../../../src/engine/config/parameter.ts';
import { allNamesOf } from '../../../src/engine/config/release-parameters.ts';
import { configFrom } from '../../../src/engine/config/startup.ts';

test('the manual is current: run `npx tsx scripts/parameter-table.ts` if not', () => {
  const page = readFileSync(PAGE, 'utf8');
  expect(page).toBe(withCurrentTables(page));
});

test('every parameter reads back what it prints', () => {
  const config = new Config();
  config.set(PARAMETER_NAMES.map((name) => [name, config.format(name)]));
  expect(config.values).toEqual(new Config().values);
});

test('a feature that is unavailable takes only the value that promises nothing', () => {
  const syntax = unavailable(yesNo, 'magic', 'no');
  expect(syntax.parse('NO')).toBe(false);
  expect(() => syntax.parse('yes')).toThrow('this version of Respite does not support magic');
});

test('a directive keeps the words of each use', () => {
  const syntax = directive(2, 2);
  expect(syntax.parse('KEYS ""', syntax.parse('CONFIG "a b"'))).toEqual([
    ['CONFIG', 'a b'],
    ['KEYS', ''],
  ]);
  expect(() => syntax.parse('KEYS')).toThrow('wrong number of arguments');
});

test('no two parameters share a name', () => {
  const names = PARAMETER_NAMES.flatMap(allNamesOf);
  expect(new Set(names).size).toBe(names.length);
});

test.for([
  [{}, { port: 6379, 'maxmemory-policy': 'noeviction' }],
  [{ protocol: 'line' }, { port: 7171, 'max-keys': 10_000, 'maxmemory-policy': 'allkeys-lru' }],
  [{ protocol: 'sized' }, { port: 9000, 'capacity-mb': 64, 'maxmemory-policy': 'allkeys-lru' }],
  [
    { port: '1', 'max-keys': '0', protocol: 'line' },
    { port: 1, 'max-keys': 0, 'maxmemory-policy': 'noeviction' },
  ],
  [{ 'max-keys': '5', 'maxmemory-policy': 'noeviction' }, { 'maxmemory-policy': 'noeviction' }],
])('the defaults follow from %j', ([settings, expected]) => {
  expect(configFrom(Object.entries(settings)).values).toMatchObject(expected);
});

test('any bytes survive as the text of a parameter', () => {
  expect(textOfBytes('\xc3\xa9\xf0\x9f\x92\x80')).toBe('é💀');
  fc.assert(
    fc.property(fc.uint8Array({ min: 0x70, size: 'medium' }), (array) => {
      const bytes = Buffer.from(array).toString('latin1');
      expect(bytesOfText(textOfBytes(bytes))).toBe(bytes);
    }),
  );
});
