import { showLines, showWord } from '../bytes.ts';
import { formatCount } from '../format.ts';
import { ErrorReply, type Reply, Status } from '../reply.ts';

const MOST_ITEMS = 1000;
const MOST_CHARACTERS = 100_000;

function linesOf(reply: Reply): string[] {
  if (reply === null) return ['(nil)'];
  if (typeof reply === 'bigint') return [`(integer) ${reply}`];
  if (reply instanceof ErrorReply) return [`(error) ${reply.message}`];
  if (reply instanceof Status) return [showLines(String(reply))];
  if (typeof reply === 'string') return [showWord(reply, MOST_CHARACTERS).replace(/^[^"].*/s, '"$&"')];
  if (reply.length === 0) return ['(empty array)'];
  const items = reply.slice(0, MOST_ITEMS);
  const width = `${items.length}) `.length;
  const lines = items.flatMap((item, i) =>
    linesOf(item).map((line, at) => (at === 0 ? `${i + 1}) ` : '').padStart(width) + line),
  );
  return reply.length > MOST_ITEMS ? [...lines, `… and ${formatCount(reply.length - MOST_ITEMS)} more`] : lines;
}

/** As redis-cli prints it, but UTF-8 stays readable, and so does a report of whole lines, such as INFO's. */
export function printReply(reply: Reply): string {
  const isReport = typeof reply === 'string' && reply.endsWith('\n') && reply.length <= MOST_CHARACTERS;
  const text = isReport ? showLines(reply).trimEnd() : linesOf(reply).join('\n');
  return text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text;
}
