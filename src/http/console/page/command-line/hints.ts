import type { Api } from '../api.ts';
import { ErrorReply, fieldsOf, listOf, pairsOf, type Reply, stringsOf } from '../reply.ts';

export interface Hint {
  readonly name: string;
  readonly syntax: string;
  readonly summary: string;
}

/** Such as `GET` and `CLIENT LIST`. There are none for a user who may not run COMMAND LIST. */
export async function readCommandNames(api: Api): Promise<string[]> {
  const [reply] = await api.tryReads([['COMMAND', 'LIST']]);
  return stringsOf(reply)
    .map((name) => name.replace('|', ' ').toUpperCase())
    .sort();
}

/** An argument of COMMAND DOCS, in the usual notation. */
function syntaxOf(argument: Reply): string {
  const { type, token, name, display_text, flags, arguments: parts } = fieldsOf(argument);
  const has = (flag: string): boolean => stringsOf(flags).includes(flag);
  const kind = String(type);
  const inner = listOf(parts).map(syntaxOf);
  const value = kind === 'pure-token' ? '' : inner.join(kind === 'oneof' ? ' | ' : ' ') || String(display_text ?? name);
  const grouped = kind === 'oneof' && (token || !has('optional')) ? `<${value}>` : value;
  const once = `${token ?? ''} ${grouped}`.trim();
  const whole = has('multiple') ? `${once} [${has('multiple_token') ? once : grouped} ...]` : once;
  return has('optional') ? `[${whole}]` : whole;
}

export async function readHint(api: Api, name: string): Promise<Hint | undefined> {
  const [reply] = await api.tryReads([['COMMAND', 'DOCS', name.replace(' ', '|')]]);
  if (reply instanceof ErrorReply) return undefined;
  const docs = fieldsOf(pairsOf(reply)[0]?.[1]);
  return { name, syntax: listOf(docs.arguments).map(syntaxOf).join(' '), summary: String(docs.summary ?? '') };
}

const normalized = (line: string): string => line.trimStart().replace(/\s+/g, ' ').toUpperCase();

/** The longest name that the line begins with. */
export const commandIn = (line: string, names: readonly string[]): string | undefined =>
  names.findLast((name) => `${normalized(line)} `.startsWith(`${name} `));

/** The names that the line could become. Subcommands wait until their command is typed. */
export function completionsOf(line: string, names: readonly string[]): string[] {
  const typed = normalized(line);
  if (typed === '') return [];
  return names.filter((name) => name.startsWith(typed) && name.includes(' ') === typed.includes(' '));
}
