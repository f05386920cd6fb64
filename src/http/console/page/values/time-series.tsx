import type { Api } from '../api.ts';
import { formatTime } from '../format.ts';
import { fieldsOf, listOf, stringsOf } from '../reply.ts';
import { type Place, usePages } from '../ui/paging.tsx';
import { Failure } from '../ui/parts.tsx';
import { Plot } from '../ui/plot.tsx';
import { Table } from '../ui/table.tsx';
import { Info } from './info.tsx';
import type { ValueProps } from './props.ts';

/** A plot of the whole series would make the server read all of it in one command. */
const SAMPLES_A_PAGE = 500;
const FACTS = ['retentionTime', 'duplicatePolicy', 'labels', 'sourceKey', 'rules'];

const formatValue = (value: number): string => String(Number(value.toPrecision(8)));

export function TimeSeriesView({ name }: ValueProps) {
  async function load(api: Api, { cursor = '+' }: Place) {
    const [info, reply] = await api.reads([
      ['TS.INFO', name],
      ['TS.REVRANGE', name, '-', cursor, 'COUNT', SAMPLES_A_PAGE + 1],
    ]);
    const samples = listOf(reply).map(stringsOf);
    const next = samples.splice(SAMPLES_A_PAGE)[0]?.[0] ?? null;
    const rising = samples.map((sample) => sample.map(Number)).reverse();
    return {
      total: Number(fieldsOf(info).totalSamples),
      count: samples.length,
      cursor: next,
      times: rising.map(([time]) => time),
      values: rising.map(([, value]) => (Number.isFinite(value) ? value : null)),
      rows: samples.map(([time, value]) => [formatTime(Number(time)), time, value]),
    };
  }
  const { data, error, pager } = usePages(load);
  if (!data) return <Failure error={error} />;
  const lines = [{ label: '', color: 'teal', values: data.values }];
  return (
    <>
      <Info command={['TS.INFO', name]} only={FACTS} />
      <section>
        <Failure error={error} />
        <div class="heading">
          <h3>Samples, newest first</h3>
          {pager}
        </div>
        {data.count > 0 && <Plot title="Value" times={data.times} lines={lines} format={formatValue} />}
        <Table label="Samples" columns={[['Time'], ['Timestamp', 'extra'], ['Value', 'number']]} rows={data.rows} />
      </section>
    </>
  );
}
