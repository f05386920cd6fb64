import type { Command } from '../api.ts';
import { show } from '../bytes.ts';
import { formatCount, formatLabel } from '../format.ts';
import { useQuery } from '../hooks.ts';
import { pairsOf, type Reply } from '../reply.ts';
import { POLL_MS } from '../ui/paging.tsx';
import { Facts, Failure } from '../ui/parts.tsx';

function textOf(reply: Reply): string {
  if (typeof reply === 'bigint') return formatCount(reply);
  if (!Array.isArray(reply)) return reply === null ? '' : show(String(reply));
  return reply.map(textOf).join(Array.isArray(reply[0]) ? ', ' : ' ');
}

/** The fields of a command such as BF.INFO that have a value: all of them, or `only` some. */
export function Info({ command, only }: { command: Command; only?: readonly string[] }) {
  const { data, error } = useQuery((api) => api.read(...command), [], POLL_MS);
  const facts = pairsOf(data)
    .filter(([name]) => only?.includes(name) ?? true)
    .map(([name, value]) => [formatLabel(name), textOf(value)] as const)
    .filter(([, text]) => text !== '');
  return error ? <Failure error={error} /> : <Facts facts={facts} />;
}
