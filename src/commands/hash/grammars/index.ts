import { ReplyError } from '../../../base/errors.ts';
import type { Call } from '../../../engine/call.ts';
import { traitsOf } from '../../shared/traits.ts';
import { ANY_ORDER } from './any-order.ts';
import { FIELDS_LAST } from './fields-last.ts';
import type { FieldGrammar } from './grammar.ts';
import { VALKEY } from './valkey.ts';

const GRAMMARS = { 'any-order': ANY_ORDER, 'fields-last': FIELDS_LAST, valkey: VALKEY };

export const grammarOf = (call: Call): FieldGrammar => GRAMMARS[traitsOf(call).fieldGrammar];

/** Reads what follows the key. A command from a log or a primary is Redis's if it can be, and otherwise Valkey's. */
export function readRequest<Request>(call: Call, read: (grammar: FieldGrammar) => Request): Request {
  const { position } = call.args;
  try {
    return read(grammarOf(call));
  } catch (error) {
    if (!call.client.replays || !(error instanceof ReplyError)) throw error;
    call.args.position = position;
    return read(VALKEY);
  }
}
