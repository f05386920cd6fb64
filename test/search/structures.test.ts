import fc from 'fast-check';
import { newStemmer } from 'snowball-stemmers';
import { expect, test } from 'vitest';
import { Random } from '../../src/base/random.ts';
import { OrderedList } from '../../src/search/structures/ordered-list.ts';
import { Language } from '../../src/search/text/languages.ts';

test.each([3, 500])('an ordered list of %i keys agrees with a sorted array as it grows and empties', (keys) => {
  const random = new Random(Number(process.env.SEED ?? 1));
  const list = new OrderedList();
  const pairs = [];
  for (let step = 0; step < 8000; step++) {
    const grows = Math.floor(step / 2000) % 2 === 0;
    if (pairs.length === 0 || (grows && random.below(8) > 0)) {
      pairs.push([random.below(keys), random.below(3)]);
      list.add(...pairs.at(-1));
    } else list.remove(...pairs.splice(random.below(pairs.length), 1)[0]);
    if (step % 50 > 0) continue;
    const [min, max] = [random.below(keys), random.below(keys)];
    const between = pairs.filter(([key]) => key >= min && key <= max).sort((a, b) => a[0] - b[0] || a[1] - b[1]);
    expect(list.idsBetween(min, max).join()).toBe(between.map(([, id]) => id).join());
    expect(list.countBetween(min, max)).toBe(between.length);
  }
});

test('the English words that skip the stemmer are those that it leaves alone', () => {
  const [english, stemmer] = [new Language('english'), newStemmer('english')];
  const endings = [
    ..."abcdefghijklmnopqrstuvwxyz0_'",
    ...'ational ing ed ies ly ness ement ic er ism ion ll'.split(' '),
  ];
  const starts = fc.sample(fc.string({ unit: fc.constantFrom(..."aeiyltns'"), maxLength: 7 }), 100);
  const words = starts.flatMap((start) => endings.map((ending) => start + ending));
  expect(words.filter((word) => english.stemOf(word) !== stemmer.stem(word))).toEqual([]);
});
