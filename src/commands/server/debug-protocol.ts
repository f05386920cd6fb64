import { ReplyError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import type { DebugAction } from '../../engine/definition.ts';
import { asMap, asSet, replyWith } from '../shared/structured-reply.ts';

/** Client libraries' tests expect exactly these values. */
const SAMPLES: Readonly<Record<string, (call: Call) => void>> = {
  string: ({ reply }) => reply.bulk('Hello World'),
  integer: ({ reply }) => reply.integer(12345),
  // biome-ignore lint/suspicious/noApproximativeNumericConstant: Redis answers these four digits.
  double: ({ reply }) => reply.double(3.141),
  bignum: ({ reply }) => reply.bigNumber('1234567999999999999999999999999999999'),
  null: ({ reply }) => reply.null(),
  array: ({ reply }) => replyWith(reply, [0, 1, 2]),
  set: ({ reply }) => replyWith(reply, asSet([0, 1, 2])),
  map: ({ reply }) => replyWith(reply, asMap([0, 1, 2].map((key) => [key, () => reply.boolean(key === 1)]))),
  attrib({ reply }) {
    reply.attribute('key-popularity', () => replyWith(reply, ['key:123', 90]));
    reply.bulk('Some real reply following the attribute');
  },
  push({ client, reply }) {
    if (reply.protocol === 2) throw new ReplyError('ERR RESP2 is not supported by this command');
    reply.bulk('Some real reply following the push reply');
    client.push((message) => {
      message.push(2);
      message.bulk('server-cpu-usage');
      message.integer(42);
    });
  },
  verbatim: ({ reply }) => reply.verbatim('This is a verbatim\nstring'),
  true: ({ reply }) => reply.boolean(true),
  false: ({ reply }) => reply.boolean(false),
};

export const protocolAction: DebugAction = {
  name: 'PROTOCOL',
  syntax: 'type',
  summary: 'Answers with a fixed sample of a RESP3 type, such as map or bignum.',
  run(call) {
    const type = call.args.text().toLowerCase();
    if (Object.hasOwn(SAMPLES, type)) return SAMPLES[type](call);
    const types = Object.keys(SAMPLES).join('|');
    throw new ReplyError(`ERR Wrong protocol type name. Please use one of the following: ${types}`);
  },
};
