import { untilZeroByte } from '../../base/doubles.ts';
import { Slice } from '../../bytes/slice.ts';
import { ensure } from '../../rdb/format.ts';
import type { Digest } from '../digest.ts';
import { moduleValue } from '../module-value.ts';
import { valueType } from '../value-type.ts';
import { MAX_SUGGESTION_BYTES, SuggestionsValue } from './suggestions.ts';

/** A count, then each suggestion's text, score and payload. Strings end in a zero byte. Version 0 has no payloads. */
const rdb = moduleValue<SuggestionsValue>({
  name: 'trietype0',
  version: 1,
  *read(input, context, version) {
    const suggestions = new SuggestionsValue(context);
    const count = Number(yield* input.step(() => input.unsigned()));
    yield* input.steps(count, () => {
      const text = untilZeroByte(input.string().toString());
      const score = input.double();
      const payload = version > 0 ? input.string().toString().slice(0, -1) : '';
      ensure(text.length <= MAX_SUGGESTION_BYTES, `a suggestion is longer than ${MAX_SUGGESTION_BYTES} bytes`);
      ensure(!Number.isNaN(score), "a suggestion's score is not a number");
      suggestions.set({ text, score, payload });
    });
    return suggestions;
  },
  write(suggestions, output) {
    output.unsigned(suggestions.size);
    for (const { text, score, payload } of suggestions.startingWith()) {
      output.string(Slice.from(`${text}\0`));
      output.double(score);
      output.string(Slice.from(`${payload}\0`));
    }
  },
});

function addSuggestions(suggestions: SuggestionsValue, digest: Digest): void {
  for (const { text, score, payload } of suggestions.startingWith()) {
    digest.append(text).append(String(score)).append(payload);
  }
}

export const suggestionsType = valueType({
  name: 'trietype0',
  Value: SuggestionsValue,
  events: { letter: 'd', names: [] },
  rdb,
  digest: { code: 5, add: addSuggestions },
});
