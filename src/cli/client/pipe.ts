import type { Readable } from 'node:stream';
import { chunksOf } from './input.ts';
import { textOf } from './reply.ts';
import type { Session } from './session.ts';

/**
 * `--pipe` sends the input as it is, without waiting for replies. The echo of a random word marks the last of them. If
 * the input ends in the middle of a command, that echo never comes.
 */
export async function runPipe(session: Session, input: Readable): Promise<number> {
  const { printer, options } = session;
  if (!(await session.connect())) return 1;
  const connection = await session.connected();
  const marker = crypto.randomUUID();
  const counts = { errors: 0, replies: 0 };
  let silence: NodeJS.Timeout | undefined;

  const send = async (): Promise<void> => {
    for await (const chunk of chunksOf(input)) await connection.write(chunk);
    await connection.write(Buffer.from('\r\n'));
    connection.send(['ECHO', marker]);
    printer.line('All data transferred. Waiting for the last reply...');
    const giveUp = (): void => connection.close(`No replies for ${options.pipeTimeoutMs / 1000} seconds`);
    if (options.pipeTimeoutMs > 0) silence = setTimeout(giveUp, options.pipeTimeoutMs).unref();
  };
  const receive = async (): Promise<void> => {
    for (let reply = await connection.next(); reply.text !== marker; reply = await connection.next()) {
      silence?.refresh();
      counts.replies++;
      if (reply.type !== 'error') continue;
      counts.errors++;
      printer.complain(textOf(reply.text));
    }
  };

  try {
    await Promise.all([send(), receive()]);
  } finally {
    clearTimeout(silence);
    input.destroy();
  }
  printer.line(`Last reply received from server.\nerrors: ${counts.errors}, replies: ${counts.replies}`);
  return counts.errors > 0 ? 1 : 0;
}
