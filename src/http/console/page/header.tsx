import type { ServerInfo } from './charts/server-info.ts';
import { formatShort } from './format.ts';
import { useApi, useQuery } from './hooks.ts';
import { fieldsOf } from './reply.ts';
import { Icon, IconButton } from './ui/icon.tsx';

export const VIEWS = [
  { id: 'keys', title: 'Keys', icon: 'key' },
  { id: 'live', title: 'Live', icon: 'pulse' },
  { id: 'charts', title: 'Charts', icon: 'chart' },
  { id: 'command-line', title: 'Command line', icon: 'prompt' },
  { id: 'control', title: 'Time and faults', icon: 'clock' },
] as const;

export type ViewId = (typeof VIEWS)[number]['id'];

/** Of the databases without keys, only so many are offered. SELECT on the command line reaches the others. */
const MOST_EMPTY_DATABASES = 16;

function DatabasePicker({ keyCounts, onSelect }: { keyCounts: Map<number, number>; onSelect(db: number): void }) {
  const { db } = useApi();
  const { data: count = 1 } = useQuery(
    async (api) => Number(fieldsOf(await api.read('CONFIG', 'GET', 'databases')).databases),
    [],
  );
  const first = Array(Math.min(count, MOST_EMPTY_DATABASES) || 1).keys();
  const numbers = [...new Set([...first, ...keyCounts.keys(), db])].sort((a, b) => a - b);
  return (
    <select aria-label="Database" value={db} onChange={(event) => onSelect(Number(event.currentTarget.value))}>
      {numbers.map((number) => (
        <option key={number} value={number}>
          {`db ${number}${keyCounts.has(number) ? ` · ${formatShort(keyCounts.get(number) ?? 0)}` : ''}`}
        </option>
      ))}
    </select>
  );
}

interface Props {
  readonly current: ViewId;
  readonly server: ServerInfo;
  onSelectDb(db: number): void;
  onToggleTheme(): void;
}

export function Header({ current, server, onSelectDb, onToggleTheme }: Props) {
  return (
    <header class="top">
      <h1>
        <img src="/console/icon.svg" alt="" width="22" height="22" />
        Respite
      </h1>
      <nav aria-label="Views">
        {VIEWS.map(({ id, title, icon }, i) => (
          <a key={id} href={`#${id}`} aria-current={id === current && 'page'} title={`${title} (${i + 1})`}>
            <Icon name={icon} />
            <span>{title}</span>
          </a>
        ))}
      </nav>
      <p class={server.error ? 'health down' : 'health'} role="status" title={server.error}>
        {server.error ?? server.release}
      </p>
      <DatabasePicker keyCounts={server.keyCounts} onSelect={onSelectDb} />
      <IconButton name="theme" label="Switch between light and dark" onClick={onToggleTheme} />
    </header>
  );
}
