// Values that cannot list what they were given. Each view shows the shape, and asks the question that the type answers.
import { useState } from 'preact/hooks';
import type { Api } from '../api.ts';
import { type Bytes, fromText } from '../bytes.ts';
import { formatCount } from '../format.ts';
import { useQuery } from '../hooks.ts';
import { listOf, pairsOf, type Reply } from '../reply.ts';
import { PAGE_SIZE, PagedTable, type Place, POLL_MS, type TablePage } from '../ui/paging.tsx';
import { Bar, Failure, Value } from '../ui/parts.tsx';
import { Table } from '../ui/table.tsx';
import { Info } from './info.tsx';
import type { ValueProps } from './props.ts';

const PERCENTILES = [0, 1, 5, 25, 50, 75, 90, 95, 99, 99.9, 100];

const Field = ({ label, onInput }: { label: string; onInput(bytes: Bytes): void }) => (
  <input aria-label={label} placeholder={label} onInput={(event) => onInput(fromText(event.currentTarget.value))} />
);

/** A view with the figures of `family`.INFO, and a field whose item is looked up with `family`.`question`. */
const lookUpView = (family: string, question: string, describe: (reply: Reply) => string) =>
  function LookUpView({ name }: ValueProps) {
    const [item, setItem] = useState('');
    const load = async (api: Api) => item && describe(await api.read(`${family}.${question}`, name, item));
    const { data, error } = useQuery(load, [item], POLL_MS);
    return (
      <>
        <Info command={[`${family}.INFO`, name]} />
        <div class="question">
          <Field label="Look up an item" onInput={setItem} />
          <output>{data}</output>
          <Failure error={error} />
        </div>
      </>
    );
  };

const presence = (reply: Reply): string => (reply === 0n ? 'Certainly absent' : 'Probably present');

export const BloomView = lookUpView('BF', 'EXISTS', presence);
export const CuckooView = lookUpView('CF', 'EXISTS', presence);
export const CountMinView = lookUpView('CMS', 'QUERY', (reply) => `At most ${formatCount(Number(listOf(reply)[0]))}`);

export function TopKView({ name }: ValueProps) {
  async function load(api: Api, { offset }: Place): Promise<TablePage> {
    const items = pairsOf(await api.read('TOPK.LIST', name, 'WITHCOUNT'));
    const rows = items
      .slice(offset, offset + PAGE_SIZE)
      .map(([item, count]) => [
        <Value bytes={item} />,
        <Bar share={Number(count) / Number(items[0][1])} />,
        formatCount(Number(count)),
      ]);
    return { total: items.length, columns: [['Item', 'name'], [''], ['Count', 'number']], rows };
  }
  return (
    <>
      <Info command={['TOPK.INFO', name]} />
      <PagedTable title="Most frequent" load={load} />
    </>
  );
}

export function DigestView({ name }: ValueProps) {
  const quantiles = PERCENTILES.map((percent) => percent / 100);
  const { data, error } = useQuery((api) => api.read('TDIGEST.QUANTILE', name, ...quantiles), [], POLL_MS);
  // An empty digest answers `nan`.
  const values = listOf(data).map(Number).filter(Number.isFinite);
  const [least, most] = [Math.min(0, ...values), Math.max(...values)];
  const rows = values.map((value, i) => [
    `${PERCENTILES[i]}%`,
    <Bar share={(value - least) / (most - least || 1)} />,
    Number(value.toPrecision(6)),
  ]);
  return (
    <>
      <Info command={['TDIGEST.INFO', name]} only={['Compression', 'Capacity', 'Observations']} />
      <Failure error={error} />
      <Table label="Percentiles" columns={[['Percentile', 'number'], [''], ['Value', 'number']]} rows={rows} />
    </>
  );
}

export function SuggestionsView({ name }: ValueProps) {
  const [prefix, setPrefix] = useState('');
  async function load(api: Api): Promise<TablePage> {
    const [total, reply] = await api.reads([
      ['FT.SUGLEN', name],
      ['FT.SUGGET', name, prefix, 'WITHSCORES', 'MAX', PAGE_SIZE],
    ]);
    const rows = pairsOf(reply).map(([text, score]) => [<Value bytes={text} />, Number(score).toPrecision(4)]);
    return { total: Number(total), cursor: null, columns: [['Suggestion'], ['Score', 'number']], rows };
  }
  // FT.SUGGET ranks every completion, so it is not polled.
  return (
    <>
      <div class="question">
        <Field label="Complete a prefix" onInput={setPrefix} />
      </div>
      <PagedTable title="Best suggestions" load={load} inputs={[prefix]} pollMs={0} />
    </>
  );
}
