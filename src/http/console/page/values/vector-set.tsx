import type { Api } from '../api.ts';
import { ErrorReply, listOf, type Reply, stringsOf } from '../reply.ts';
import { PagedTable, type Place, type TablePage } from '../ui/paging.tsx';
import { Value } from '../ui/parts.tsx';
import { Info } from './info.tsx';
import type { ValueProps } from './props.ts';

/** Vectors come whole, and may have thousands of dimensions. */
const ELEMENTS_A_PAGE = 25;
const SHOWN_DIMENSIONS = 6;

function vectorText(reply: Reply): string {
  const numbers = listOf(reply);
  const shown = numbers.slice(0, SHOWN_DIMENSIONS).map((each) => Number(Number(each).toPrecision(3)));
  return shown.join(', ') + (numbers.length > SHOWN_DIMENSIONS ? ', …' : '');
}

export function VectorSetView({ name }: ValueProps) {
  async function load(api: Api, { cursor = '-' }: Place): Promise<TablePage> {
    const total = Number(await api.read('VCARD', name));
    const [range] = await api.tryReads([['VRANGE', name, cursor, '+', ELEMENTS_A_PAGE + 1]]);
    // A release without VRANGE can only give a sample.
    const elements = stringsOf(
      range instanceof ErrorReply ? await api.read('VRANDMEMBER', name, ELEMENTS_A_PAGE) : range,
    );
    const [next] = elements.splice(ELEMENTS_A_PAGE);
    const [vectors, attributes] = await Promise.all(
      ['VEMB', 'VGETATTR'].map((command) => api.reads(elements.map((element) => [command, name, element]))),
    );
    const rows = elements.map((element, i) => [
      <Value bytes={element} />,
      <span class="data">{vectorText(vectors[i])}</span>,
      attributes[i] !== null && <Value bytes={String(attributes[i])} />,
    ]);
    const columns = [['Element'], ['Vector'], ['Attributes']] as const;
    return { total, cursor: next === undefined ? null : `[${next}`, columns, rows };
  }
  // VRANGE looks at every element, so it is not polled.
  return (
    <>
      <Info command={['VINFO', name]} only={['vector-dim', 'quant-type', 'attributes-count']} />
      <PagedTable title="Elements" load={load} pollMs={0} />
    </>
  );
}
