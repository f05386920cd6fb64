import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { fuzz } from '../../compat/fuzz/fuzz.ts';
import { isHazard } from '../../compat/fuzz/safety.ts';
import { formatStep, parseCases } from '../../compat/replay/cases.ts';
import { playerInProcess, playerOn } from '../../compat/replay/play.ts';
import { formatRecording, parseRecording, recordCase, staleCases } from '../../compat/replay/recordings.ts';
import { verify } from '../../compat/replay/verify.ts';
import { attach } from '../../compat/servers/target.ts';
import { COMPARISONS } from '../../compat/wire/comparisons.ts';
import { Decoder } from '../../compat/wire/decoder.ts';
import { render } from '../../compat/wire/value.ts';
import { startTestServer } from '../support/test-server.ts';

const caseOf = (...lines) => parseCases(['## name', ...lines].join('\n'), 'test')[0];

function decode(...chunks) {
  const replies = [];
  const decoder = new Decoder((reply) => replies.push(reply));
  for (const chunk of chunks) decoder.feed(chunk);
  return replies;
}

async function attachTo({ port }, mayFlush = false) {
  const target = await attach({ host: '127.0.0.1', port }, mayFlush);
  onTestFinished(() => target.stop());
  return target;
}

test('the decoder keeps every type, wherever the input is split', () => {
  const wire =
    '$-1\r\n*-1\r\n_\r\n%1\r\n+a\r\n~2\r\n,1.5\r\n#t\r\n>2\r\n$2\r\n\r\n\r\n*0\r\n=5\r\ntxt:a\r\n(9\r\n-E x\r\n:1\r\n';
  for (let at = 0; at < wire.length; at++) {
    const rendered = decode(wire.slice(0, at), wire.slice(at)).map(render).join(' ');
    expect(rendered).toBe('nil nil-array null {+a ~[,1.5 #t]} >["\\r\\n" []] ="txt:a" (9 -"E x" :1');
  }
});

test.each([
  ['unordered', '*2\r\n:2\r\n:1\r\n', '[:1 :2]'],
  ['unordered', '*2\r\n$1\r\n0\r\n*2\r\n:2\r\n:1\r\n', '["0" [:1 :2]]'],
  ['unordered-pairs', '*4\r\n+b\r\n:1\r\n+a\r\n:2\r\n', '[+a :2 +b :1]'],
  ['shape', '*2\r\n:7\r\n*1\r\n_\r\n', '[+integer [+null]]'],
  ['type', '~1\r\n:7\r\n', '+set'],
])('%s reduces %j', (comparison, wire, expected) => {
  expect(render(COMPARISONS[comparison](decode(wire)[0]))).toBe(expected);
});

test('a printed command reads back as the same bytes', () => {
  const word = fc.uint8Array().map((bytes) => Buffer.from(bytes).toString('latin1'));
  fc.assert(
    fc.property(fc.array(word), (args) => {
      expect(caseOf(formatStep(['SET', ...args])).steps[0].words).toEqual(['SET', ...args]);
    }),
  );
});

test('a mistake in a case file names its line', () => {
  expect(() => caseOf('PING', 'sorted: KEYS *')).toThrow('test:3: unknown prefix "sorted:"');
  expect(() => caseOf('GET "k')).toThrow('test:2: unbalanced quotes');
});

test('a recording shows a changed reply and a changed case', async () => {
  const testCase = caseOf('SET k v PX 5', 'sleep 6', 'GET k');
  const text = formatRecording(new Map([['name', await recordCase(testCase, playerInProcess('none'))]]));
  expect(text).toBe('## name\nSET k v PX 5\n  +OK\nsleep 6\nGET k\n  nil\n  3 null\n');
  const failedLines = async (recording) =>
    (await verify(testCase, parseRecording(recording).get('name'), playerInProcess('none'))).map(
      ({ step }) => step.line,
    );
  expect(await failedLines(text)).toEqual([]);
  expect(await failedLines(text.replace('3 null', '3 nil'))).toEqual(['GET k']);
  expect(staleCases([testCase], parseRecording(text))).toEqual([]);
  expect(staleCases([caseOf('GET k')], parseRecording(text))).toEqual(['name']);
  expect(staleCases([], parseRecording(text))).toEqual(['name']);
});

test('a running server is flushed only with leave, and reset between cases', async () => {
  const server = await startTestServer();
  await server.call('SELECT', 9);
  await server.call('SET', 'precious', 1);
  await expect(attachTo(server)).rejects.toThrow('holds data');
  expect(await server.call('GET', 'precious')).toBe('1');

  const play = playerOn(await attachTo(server, true));
  await play(caseOf('SET k v', 'CONFIG SET timeout 77', 'SUBSCRIBE c'), 2);
  const replies = await play(caseOf('DBSIZE', 'CONFIG GET timeout', 'PUBLISH c x'), 2);
  expect(replies).toEqual([':0', '["timeout" "0"]', ':0']);
});

test('the random comparison passes a server like ours, and shrinks a planted difference', async () => {
  const server = await startTestServer();
  const reference = await attachTo(server);
  const options = { release: 'redis-8.8', seed: 1, count: 1500, groups: ['list'] };
  const printed = [];
  expect(await fuzz(reference, options, (text) => printed.push(text))).toBe(true);

  const llen = server.engine.commands.get('llen');
  const { run } = llen.definition;
  const miscount = (call) => (call.db.keys.findEvenIfExpired(call.args.at(1)) ? call.reply.integer(-1) : run(call));
  llen.run = miscount;
  expect(await fuzz(reference, options, (text) => printed.push(text))).toBe(false);
  expect(printed[1]).toMatch(/^# Redis: +:-1$/m);
  const lines = parseCases(printed[1], 'report')[0].steps.map(({ words }) => words[0]);
  const commands = lines.filter((name) => name !== 'MULTI' && name !== 'EXEC');
  expect(commands.at(-1)).toBe('LLEN');
  expect(commands.length).toBeLessThanOrEqual(3);
});

test('requests that would exhaust Redis are held back', () => {
  const costly = ['SETRANGE k 500000000 x', 'BITFIELD k set u8 #400000000 1', 'SRANDMEMBER k -2147483649'];
  const cheap = ['SETRANGE k 5 x', 'BITFIELD k SET i64 0 400000000', 'SRANDMEMBER k 2147483649'];
  expect([...costly, ...cheap].filter((line) => isHazard(line.split(' ')))).toEqual(costly);
});
