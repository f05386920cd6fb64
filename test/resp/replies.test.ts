import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Slice } from '../../src/bytes/slice.ts';
import { OutputBuffer } from '../../src/resp/output-buffer.ts';
import { RespWriter } from '../../src/resp/resp-writer.ts';
import { ValueReply } from '../../src/resp/value-reply.ts';

test('an output buffer gives back what was written and not truncated', () => {
  const step = fc.tuple(
    fc.oneof(fc.nat(50), fc.nat(3000), fc.nat(150_000)),
    fc.constantFrom('text', 'slice', 'truncate'),
  );
  fc.assert(
    fc.property(fc.array(step), (steps) => {
      const output = new OutputBuffer();
      let model = '';
      steps.forEach(([length, action], index) => {
        const text = String.fromCharCode(200 + index).repeat(length);
        model = action === 'truncate' ? model.slice(0, length) : model + text;
        if (action === 'truncate') output.truncate(model.length);
        else output[action](action === 'text' ? text : Slice.from(text));
      });
      expect(output.take().toString('latin1') === model).toBe(true);
    }),
  );
});

test('a line break in an error or a status never starts another reply', () => {
  const writer = new RespWriter(new OutputBuffer());
  writer.error('ERR a\r\n+OK');
  writer.status('b\nc');
  expect(writer.output.take().toString()).toBe('-ERR a  +OK\r\n+b c\r\n');
});

test('a value reply rewinds into the middle of an array', () => {
  const reply = new ValueReply();
  reply.array(2);
  reply.integer(1);
  const mark = reply.mark();
  reply.array(3);
  reply.status('half');
  reply.rewind(mark);
  reply.null();
  reply.ok();
  expect(reply.values).toEqual([[1, null], 'OK']);
});

test("an error in an array's first place stays inside the array", () => {
  const reply = new ValueReply();
  reply.array(2);
  reply.rewind(reply.mark());
  reply.error('ERR first');
  reply.status('OK');
  expect(reply.values).toEqual([[expect.objectContaining({ message: 'ERR first' }), 'OK']]);
});
