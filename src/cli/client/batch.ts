import type { Readable } from 'node:stream';
import { quote } from '../../base/quoting.ts';
import { Failure } from './failure.ts';
import { linesOf, readAll } from './input.ts';
import { Interpreter, isHelp } from './interpreter.ts';
import { type Options, unquote } from './options.ts';
import { textOf, type Words } from './reply.ts';
import type { Session } from './session.ts';
import { readFile } from './socket.ts';

// The ways to use the client without a prompt. Each resolves to the exit status.

/** A comma of its own parts the keys from the other arguments. */
function evalCommand(path: string, words: Words): Words {
  const keys = words.includes(',') ? words.indexOf(',') : words.length;
  return ['EVAL', readFile(path).toString('latin1'), String(keys), ...words.toSpliced(keys, 1)];
}

async function commandOf(options: Options, input: Readable): Promise<Words> {
  const given = options.quotedInput ? options.command.map(unquote) : options.command;
  const words = options.script === undefined ? given : evalCommand(options.script, given);
  if (options.appendsInput) return [...words, await readAll(input)];
  if (options.inputTag === undefined) return words;
  if (!words.includes(options.inputTag)) throw new Failure('Using -X option but stdin tag not match.');
  return words.with(words.indexOf(options.inputTag), await readAll(input));
}

export async function runCommand(session: Session, input: Readable): Promise<number> {
  const words = await commandOf(session.options, input);
  await session.connect();
  if (isHelp(words)) await new Interpreter(session).help(words.slice(1));
  else await session.run(words, session.options.repeat);
  return 0;
}

/** As with redis-cli, no failure of a line changes the status. */
export async function runLines(session: Session, input: Readable): Promise<number> {
  const interpreter = new Interpreter(session);
  const lines = linesOf(input);
  session.interactive = true;
  await interpreter.attempt(() => session.connect());
  while (!interpreter.hasQuit) {
    const next = lines.next();
    if (session.subscribed) await listenUntil(next, interpreter);
    const { done, value } = await next;
    if (done) break;
    await interpreter.attempt(() => interpreter.interpret(value));
  }
  await lines.return(undefined);
  return 0;
}

async function listenUntil(event: Promise<unknown>, interpreter: Interpreter): Promise<void> {
  const controller = new AbortController();
  const stop = (): void => controller.abort();
  event.then(stop, stop);
  await interpreter.attempt(() => interpreter.session.listen(controller.signal));
}

export async function runScan(session: Session): Promise<number> {
  const { options, printer } = session;
  if (!(await session.connect())) return 1;
  const match = options.pattern === undefined ? [] : ['MATCH', options.pattern];
  for (let cursor = '0'; ; await session.pause()) {
    const { type, text, items } = await session.call(['SCAN', cursor, ...match, 'COUNT', String(options.count)]);
    if (items.length !== 2) throw new Failure(`SCAN error: ${type === 'error' ? textOf(text) : 'no cursor and keys'}`);
    printer.bytes(
      items[1].items.map((key) => `${options.style === 'terminal' ? quote(key.text) : key.text}\n`).join(''),
    );
    await printer.drained();
    cursor = items[0].text;
    if (cursor === '0' || printer.closed) return 0;
  }
}
