import { useState } from 'preact/hooks';
import type { Api } from '../api.ts';
import type { Bytes } from '../bytes.ts';
import { formatDuration } from '../format.ts';
import { listOf, pairsOf, type Reply, stringsOf } from '../reply.ts';
import { PagedTable, type Place, type TablePage } from '../ui/paging.tsx';
import { Choice, Value } from '../ui/parts.tsx';
import type { Column } from '../ui/table.tsx';
import { measure } from './measure.ts';
import type { ValueProps } from './props.ts';

const LAST_ARRAY_INDEX = 2n ** 64n - 2n;
const INDEXED: readonly Column[] = [['Index', 'number'], ['Value']];

const cell = (reply: Reply | undefined) => <Value bytes={String(reply)} />;

/** One step of HSCAN or SSCAN, and the size of the whole. */
async function scanStep(api: Api, [length, scan]: [string, string], name: Bytes, { cursor = '0' }: Place) {
  const { total, size } = await measure(api, length, name);
  const [next, items] = listOf(await api.read(scan, name, cursor, 'COUNT', size));
  return { total, cursor: next === '0' ? null : String(next), items };
}

export function HashView({ name }: ValueProps) {
  async function load(api: Api, place: Place): Promise<TablePage> {
    const { items, ...page } = await scanStep(api, ['HLEN', 'HSCAN'], name, place);
    const pairs = pairsOf(items);
    // A release without field TTLs answers with an error.
    const [reply] = await api.tryReads([['HPTTL', name, 'FIELDS', pairs.length, ...pairs.map(([field]) => field)]]);
    const ttls = listOf(reply).map((ttl) => Number(ttl) >= 0 && formatDuration(Number(ttl)));
    const ttlColumn: Column[] = ttls.some(Boolean) ? [['TTL', 'number']] : [];
    const rows = pairs.map(([field, value], i) => [cell(field), cell(value), ttls[i]]);
    return { ...page, columns: [['Field', 'name'], ['Value'], ...ttlColumn], rows };
  }
  return <PagedTable title="Fields" load={load} />;
}

export function SetView({ name }: ValueProps) {
  async function load(api: Api, place: Place): Promise<TablePage> {
    const { items, ...page } = await scanStep(api, ['SCARD', 'SSCAN'], name, place);
    return { ...page, columns: [['Member']], rows: listOf(items).map((member) => [cell(member)]) };
  }
  return <PagedTable title="Members" load={load} />;
}

export function ListView({ name }: ValueProps) {
  async function load(api: Api, { offset }: Place): Promise<TablePage> {
    const { total, size } = await measure(api, 'LLEN', name);
    const items = await api.read('LRANGE', name, offset, offset + size - 1);
    return { total, columns: INDEXED, rows: listOf(items).map((item, i) => [offset + i, cell(item)]) };
  }
  return <PagedTable title="Items" load={load} />;
}

export function ArrayView({ name }: ValueProps) {
  async function load(api: Api, { cursor = '0' }: Place): Promise<TablePage> {
    const { total, size } = await measure(api, 'ARCOUNT', name);
    const reply = await api.read('ARSCAN', name, cursor, LAST_ARRAY_INDEX, 'LIMIT', size + 1);
    const items = listOf(reply).map(stringsOf);
    const rows = items.slice(0, size).map(([index, value]) => [index, cell(value)]);
    return { total, cursor: items[size]?.[0] ?? null, columns: INDEXED, rows };
  }
  return <PagedTable title="Elements" load={load} />;
}

/** GEOADD's scores are 52-bit integers. Larger than any time in milliseconds, they may still be something else. */
const mayBePlace = (score: number): boolean => Number.isInteger(score) && score > 2 ** 44 && score < 2 ** 52;

export function SortedSetView({ name }: ValueProps) {
  const [form, setForm] = useState<'Scores' | 'Places'>('Scores');
  async function load(api: Api, { offset }: Place): Promise<TablePage> {
    const { total, size } = await measure(api, 'ZCARD', name);
    const pairs = pairsOf(await api.read('ZRANGE', name, offset, offset + size - 1, 'WITHSCORES'));
    const members = pairs.map(([member]) => member);
    const offersPlaces = form === 'Places' || pairs.some(([, score]) => mayBePlace(Number(score)));
    const places = form === 'Places' ? listOf(await api.read('GEOPOS', name, ...members)) : undefined;
    const degrees = (i: number): string[] => listOf(places?.[i]).map((each) => Number(each).toFixed(5));
    const figures = (places ? ['Longitude', 'Latitude'] : ['Score']).map((title): Column => [title, 'number']);
    return {
      total,
      columns: [['Rank', 'number'], ['Member'], ...figures],
      rows: pairs.map(([member, score], i) => [offset + i, cell(member), ...(places ? degrees(i) : [String(score)])]),
      controls: offersPlaces && <Choice label="Show" options={['Scores', 'Places']} value={form} onChange={setForm} />,
    };
  }
  return <PagedTable title="Members" load={load} inputs={[form]} />;
}
