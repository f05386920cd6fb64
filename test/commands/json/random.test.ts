import { expect, test } from 'vitest';
import { ReplyError } from '../../../src/base/errors.ts';
import { Random } from '../../../src/base/random.ts';
import { Slice } from '../../../src/bytes/slice.ts';
import { FormatError } from '../../../src/rdb/format.ts';
import { CanonicalCheck, UNSURE } from '../../../src/types/json/canonical.ts';
import { CborReader } from '../../../src/types/json/cbor-reader.ts';
import { toCbor } from '../../../src/types/json/cbor-writer.ts';
import { JsonNode } from '../../../src/types/json/node.ts';
import { JsonParser } from '../../../src/types/json/parser.ts';
import { parsePath } from '../../../src/types/json/path/parse.ts';
import { allMatches } from '../../../src/types/json/path/select.ts';
import { JsonPrinter } from '../../../src/types/json/printer.ts';
import { startTestServer } from '../../support/test-server.ts';
import { times } from '../../types/shapes.ts';

const SEED = Number(process.env.SEED ?? 1);
const ROUNDS = 3000;

const pick = (random, items) => items[random.below(items.length)];
const printed = (value) => new JsonPrinter().print(JsonNode.of(value)).toBuffer().toString();

function anyValue(random, depth, longest = 8) {
  const children = () => times(random.below(5), () => anyValue(random, depth - 1, longest));
  const kind = random.below(depth > 0 ? 8 : 4);
  if (kind === 0) return pick(random, [null, true, false, 0.00025, -1.5, 0.1 + 0.2]);
  if (kind === 1) return random.below(2000) - 1000;
  if (kind < 4) return pick(random, ['', 'é', '"\\\n\x01', '😀]}']) + 'x'.repeat(random.below(longest));
  return kind < 6 ? children() : Object.fromEntries(children().map((child) => [`n${random.below(9)}`, child]));
}

function damaged(random, bytes, alphabet) {
  const copy = [...bytes];
  for (let edits = random.below(3); edits > 0; edits--) {
    const added = times(random.below(2), () => (alphabet ? pick(random, Buffer.from(alphabet)) : random.below(256)));
    copy.splice(random.below(copy.length + 1), random.below(2), ...added);
  }
  return Buffer.from(copy);
}

/** Undefined if it throws an error of that class. */
function attempt(action, Refusal) {
  try {
    return action();
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

test('the parser agrees with JSON.parse on whole and damaged text', () => {
  const random = new Random(SEED);
  const parser = new JsonParser(random);
  const decoder = new TextDecoder('utf-8', { fatal: true });
  for (let round = 0; round < ROUNDS; round++) {
    const whole = JSON.stringify(anyValue(random, 3), undefined, pick(random, [0, 0, 1]));
    const bytes = damaged(
      random,
      Buffer.from(whole.replaceAll(pick(random, ['n1', 'none']), '\\u006e2')),
      '{}[]",:\\ 012.-',
    );
    const parsed = attempt(() => parser.parse(Slice.from(bytes)), ReplyError);
    const expected = attempt(() => JSON.stringify(JSON.parse(decoder.decode(bytes))), Error);
    expect(parsed && JSON.stringify(JSON.parse(printed(parsed))), bytes.toString()).toBe(expected);
    if (parsed) expect(printed(parsed).split(':').length).toBe(expected.split(':').length);
  }
});

test('text that the quick check accepts is JSON that the parser leaves as it is, whatever follows it', () => {
  const random = new Random(SEED);
  const [parser, check] = [new JsonParser(random), new CanonicalCheck()];
  const alphabet = '{}[]",:\\ 0012.-eu/';
  const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
  const wide = (count) => `{${times(count, (index) => `"n${index}":{"n0":0}`)},"n0":0}`;
  const edges = [nested(127), nested(128), wide(3), wide(128), '-0', '1.50', '0.00001', '9'.repeat(20), '{"a":[}]'];
  let accepted = 0;
  for (let round = 0; round < ROUNDS * 2; round++) {
    const whole = Buffer.from(edges[round] ?? JSON.stringify(anyValue(random, 3)));
    const bytes = round < edges.length ? whole : damaged(random, whole, pick(random, [alphabet, alphabet, undefined]));
    const following = Buffer.from(times(8, () => pick(random, Buffer.from(alphabet))));
    const depth = check.depthOf(Slice.from(Buffer.concat([bytes, following])).range(0, bytes.length));
    if (depth === UNSURE) continue;
    accepted++;
    // With nothing after the text, the parser does without the quick check.
    const parsed = parser.parse(Slice.from(bytes));
    expect([parsed.text.toString(), parsed.depth]).toEqual([bytes.toString('latin1'), depth]);
  }
  expect(accepted).toBeGreaterThan(ROUNDS / 2);
});

test('CBOR reads back the same, and damaged CBOR gives JSON or a clear error', () => {
  const random = new Random(SEED);
  const read = (cbor) => printed(new CborReader(cbor, random).read());
  for (let round = 0; round < ROUNDS; round++) {
    const text = JSON.stringify(anyValue(random, 3));
    const cbor = toCbor(JsonNode.of(new JsonParser(random).parse(Slice.from(Buffer.from(text)))));
    expect(read(cbor)).toBe(text);
    const other = attempt(() => read(Slice.from(damaged(random, cbor.toBuffer()))), FormatError);
    expect(() => JSON.parse(other ?? 'null')).not.toThrow();
  }
});

test('a damaged path gives matches or a clear error', () => {
  const random = new Random(SEED);
  const value = new JsonParser(random).parse(Slice.from('{"a":[1,2.5,"s",{"b":[null]}],"c":"^s"}'));
  const document = { root: JsonNode.of(value), textBytes: value.text.length };
  const paths = ['$..a[0,-1]', 'a[1:9:2].*', '$.a[?(@>1&&(@.b||@=~$.c))]', "$.a[?@=~'(?i)[r-t[:digit:]]{1,2}|.']"];
  const results = times(ROUNDS, () => {
    const path = Slice.from(damaged(random, Buffer.from(pick(random, paths)), '$.[]()?@*:,"\'\\=~<-{}1a '));
    return attempt(() => allMatches(parsePath(path), document, { ensureRoomFor() {} }).length, ReplyError);
  });
  expect(results.filter((count) => count > 0).length).toBeGreaterThan(ROUNDS / 4);
  expect(results).toContain(undefined);
});

test('edits of a large document agree with the same edits of a JavaScript value', async () => {
  const random = new Random(SEED);
  const { call } = await startTestServer({ 'enable-debug-command': 'yes' });
  const json = (value) => Buffer.from(JSON.stringify(value));
  const fresh = () => anyValue(random, random.below(4), pick(random, [8, 8, 20_000]));
  const members = Object.fromEntries(times(300, (index) => [`n${index}`, 'x'.repeat(100)]));
  const model = { members, list: times(20, fresh), nested: [times(20, fresh)] };
  await call('JSON.SET', 'k', '$', json(model));

  for (let round = 0; round < 600; round++) {
    let path = `$.${pick(random, Object.keys(model))}`;
    let target = model[path.slice(2)];
    for (let name = ''; random.below(2); target = target[name]) {
      name = pick(random, Object.keys(target));
      if (typeof target[name] !== 'object' || target[name] === null) break;
      path += Array.isArray(target) ? `[${name}]` : `.${name}`;
    }
    const [value, removes] = [fresh(), random.below(3) === 0];
    if (Array.isArray(target)) {
      const index = random.below(target.length + 1);
      await call(
        ...(removes
          ? ['JSON.DEL', 'k', `${path}[${index},${index + 2}]`]
          : ['JSON.ARRINSERT', 'k', path, index, json(value)]),
      );
      if (removes) for (const each of [index + 2, index]) target.splice(each, 1);
      else target.splice(index, 0, value);
    } else {
      const name = `n${random.below(target === members ? 400 : 9)}`;
      await call(
        ...(removes ? ['JSON.DEL', 'k', `${path}.${name}`] : ['JSON.SET', 'k', `${path}.${name}`, json(value)]),
      );
      if (removes) delete target[name];
      else target[name] = value;
    }
    if (round % 200 === 199) expect(await call('DEBUG', 'RELOAD')).toBe('OK');
    if (round % 50 === 49)
      expect(JSON.parse(Buffer.from(await call('JSON.GET', 'k'), 'latin1').toString())).toEqual(model);
  }
});
