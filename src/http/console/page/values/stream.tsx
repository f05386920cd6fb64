import type { Api } from '../api.ts';
import { type Bytes, show } from '../bytes.ts';
import { formatCount, formatDuration, formatTime } from '../format.ts';
import { useQuery } from '../hooks.ts';
import { fieldsOf, listOf, pairsOf, type Reply } from '../reply.ts';
import { PagedTable, type Place, POLL_MS, type TablePage } from '../ui/paging.tsx';
import { Failure, Value } from '../ui/parts.tsx';
import { type Row, Table } from '../ui/table.tsx';
import { measure } from './measure.ts';
import type { ValueProps } from './props.ts';

const MOST_GROUPS = 50;
const MOST_CONSUMERS = 10;
const MOST_FIELDS = 100;

const andMore = (count: number, shown: number) =>
  count > shown && <div class="faint">and {formatCount(count - shown)} more</div>;

function Consumers({ consumers }: { consumers: readonly Reply[] }) {
  if (consumers.length === 0) return <span class="faint">none</span>;
  return (
    <>
      {consumers
        .slice(0, MOST_CONSUMERS)
        .map(fieldsOf)
        .map(({ name, pending, idle }) => (
          <div key={name}>
            <Value bytes={String(name)} />{' '}
            <span class="faint">{`(${formatCount(Number(pending))} pending, idle ${formatDuration(Number(idle))})`}</span>
          </div>
        ))}
      {andMore(consumers.length, MOST_CONSUMERS)}
    </>
  );
}

async function loadGroups(api: Api, name: Bytes): Promise<{ total: number; rows: Row[] }> {
  const all = listOf(await api.read('XINFO', 'GROUPS', name));
  const groups = all.slice(0, MOST_GROUPS).map(fieldsOf);
  const consumers = await api.reads(groups.map((group) => ['XINFO', 'CONSUMERS', name, String(group.name)]));
  const rows = groups.map((group, i) => [
    <Value bytes={String(group.name)} />,
    <Consumers consumers={listOf(consumers[i])} />,
    formatCount(Number(group.pending)),
    typeof group.lag === 'bigint' ? formatCount(group.lag) : '–',
    String(group['last-delivered-id']),
  ]);
  return { total: all.length, rows };
}

function Groups({ name }: { name: Bytes }) {
  const { data, error } = useQuery((api) => loadGroups(api, name), [], POLL_MS);
  if (!data?.total) return <Failure error={error} />;
  return (
    <section>
      <div class="heading">
        <h3>Consumer groups</h3>
      </div>
      <Table
        label="Consumer groups"
        columns={[['Group'], ['Consumers'], ['Pending', 'number'], ['Lag', 'number'], ['Last delivered', 'number']]}
        rows={data.rows}
      />
      {andMore(data.total, MOST_GROUPS)}
    </section>
  );
}

function entryRow([id, fields]: readonly Reply[]): Row {
  const pairs = pairsOf(fields);
  const time = Number.parseInt(String(id), 10);
  return [
    <span class="data">{String(id)}</span>,
    <time>{formatTime(time)}</time>,
    <div class="pairs">
      {pairs.slice(0, MOST_FIELDS).map(([field, value]) => (
        <span>
          <span class="data faint">{show(field)}</span> <Value bytes={String(value)} />
        </span>
      ))}
      {andMore(pairs.length, MOST_FIELDS)}
    </div>,
  ];
}

export function StreamView({ name }: ValueProps) {
  async function load(api: Api, { cursor = '+' }: Place): Promise<TablePage> {
    const { total, size } = await measure(api, 'XLEN', name);
    const reply = await api.read('XREVRANGE', name, cursor, '-', 'COUNT', size + 1);
    const entries = listOf(reply).map(listOf);
    return {
      total,
      cursor: entries[size]?.[0]?.toString() ?? null,
      columns: [['ID', 'tight'], ['Time', 'extra'], ['Fields']],
      rows: entries.slice(0, size).map(entryRow),
    };
  }
  return (
    <>
      <Groups name={name} />
      <PagedTable title="Entries, newest first" load={load} />
    </>
  );
}
