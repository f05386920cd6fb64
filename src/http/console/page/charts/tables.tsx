import { type Api, CLIENT_NAME } from '../api.ts';
import { show } from '../bytes.ts';
import { formatCount, formatDuration, formatTime } from '../format.ts';
import { listOf, stringsOf } from '../reply.ts';
import { PAGE_SIZE, PagedTable, type Place, type TablePage } from '../ui/paging.tsx';
import { Words } from '../ui/parts.tsx';

const text = (bytes = '') => <span class="data">{show(bytes)}</span>;
const seconds = (count = ''): string => (count === '0' ? '0s' : formatDuration(Number(count) * 1000));

/** A value may hold an equals sign, and never a space. */
const clientOf = (line: string): Partial<Record<string, string>> =>
  Object.fromEntries([...line.matchAll(/([^ =]+)=([^ ]*)/g)].map(([, name, value]) => [name, value]));

async function loadClients(api: Api, { offset }: Place): Promise<TablePage> {
  const lines = String(await api.read('CLIENT', 'LIST'))
    .split('\n')
    .filter((line) => line !== '' && !line.includes(` name=${CLIENT_NAME} `));
  const rows = lines
    .slice(offset, offset + PAGE_SIZE)
    .map(clientOf)
    .map((client) => [
      client.id,
      text(client.addr),
      text(client.name),
      text(`${client['lib-name'] ?? ''} ${client['lib-ver'] ?? ''}`),
      text(client.cmd === 'NULL' ? '' : client.cmd?.replace('|', ' ').toUpperCase()),
      client.db,
      seconds(client.age),
      seconds(client.idle),
    ]);
  const figures = ['DB', 'Age', 'Idle'].map((title) => [title, 'number'] as const);
  return {
    total: lines.length,
    columns: [
      ['ID', 'number'],
      ['Address', 'tight'],
      ['Name'],
      ['Library', 'extra'],
      ['Last command', 'tight'],
      ...figures,
    ],
    rows,
  };
}

async function loadSlowLog(api: Api, { offset }: Place): Promise<TablePage> {
  const [total, entries] = await api.reads([
    ['SLOWLOG', 'LEN'],
    ['SLOWLOG', 'GET', offset + PAGE_SIZE],
  ]);
  const rows = listOf(entries)
    .slice(offset)
    .map(listOf)
    .map(([, time, microseconds, words, address, name]) => [
      <time>{formatTime(Number(time) * 1000).slice(11, 19)}</time>,
      `${formatCount(Number((Number(microseconds) / 1000).toFixed(1)))} ms`,
      <Words words={stringsOf(words)} />,
      text(String(name || address)),
    ]);
  return {
    total: Number(total),
    columns: [['Time', 'tight'], ['Took', 'number'], ['Command'], ['Client', 'extra']],
    rows,
  };
}

export const Clients = () => <PagedTable title="Clients" load={loadClients} whenEmpty="No client is connected." />;
export const SlowLog = () => <PagedTable title="Slow log" load={loadSlowLog} whenEmpty="No command has been slow." />;
