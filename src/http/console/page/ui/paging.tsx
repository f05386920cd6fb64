import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import type { Api } from '../api.ts';
import type { Bytes } from '../bytes.ts';
import { formatCount } from '../format.ts';
import { useQuery } from '../hooks.ts';
import { IconButton } from './icon.tsx';
import { Failure } from './parts.tsx';
import { type Column, type Row, Table } from './table.tsx';

export const PAGE_SIZE = 100;
export const POLL_MS = 2000;

/** Where a page begins: after so many items, and at the cursor that the page before it gave. */
export interface Place {
  readonly offset: number;
  readonly cursor?: Bytes;
}

export interface Page {
  /** The items on this page, and in the whole value. */
  readonly count: number;
  readonly total: number;
  /** For the next page. Without it, the offset alone says whether there is one. Null on the last page. */
  readonly cursor?: Bytes | null;
}

/** Loads one page at a time. Cursors lead only forward, so the way back is remembered. */
export function usePages<Loaded extends Page>(
  load: (api: Api, place: Place) => Promise<Loaded>,
  inputs: unknown[] = [],
  pollMs = POLL_MS,
) {
  const [trail, setTrail] = useState<readonly Place[]>([{ offset: 0 }]);
  const place = trail[trail.length - 1];
  const query = useQuery(async (api) => ({ ...(await load(api, place)), place }), [place, ...inputs], pollMs);
  const page = query.data;
  if (!page) return { ...query, pager: null };

  const end = page.place.offset + page.count;
  const hasNext = page.cursor === undefined ? end < page.total : page.cursor !== null;
  const isWhole = trail.length === 1 && !hasNext;
  const range = page.count === 0 ? '0' : `${formatCount(page.place.offset + 1)}–${formatCount(end)}`;
  const pager = (
    <div class="pager">
      <span>{(page.count === page.total ? '' : `${range} of `) + formatCount(page.total)}</span>
      {!isWhole && (
        <>
          <IconButton
            name="back"
            label="Previous page"
            unavailable={trail.length === 1}
            onClick={() => setTrail(trail.slice(0, -1))}
          />
          <IconButton
            name="forward"
            label="Next page"
            unavailable={!hasNext || page.place !== place}
            onClick={() => setTrail([...trail, { offset: end, cursor: page.cursor ?? undefined }])}
          />
        </>
      )}
    </div>
  );
  return { ...query, pager };
}

export interface TablePage extends Omit<Page, 'count'> {
  readonly columns: readonly Column[];
  readonly rows: readonly Row[];
  readonly controls?: ComponentChildren;
}

interface Props {
  readonly title: string;
  load(api: Api, place: Place): Promise<TablePage>;
  readonly inputs?: unknown[];
  /** 0 loads a page only once. */
  readonly pollMs?: number;
  readonly whenEmpty?: string;
}

export function PagedTable({ title, load, inputs, pollMs, whenEmpty }: Props) {
  async function loadAndCount(api: Api, place: Place): Promise<TablePage & Page> {
    const page = await load(api, place);
    return { ...page, count: page.rows.length };
  }
  const { data, error, pager } = usePages(loadAndCount, inputs, pollMs);
  return (
    <section>
      <Failure error={error} />
      <div class="heading">
        <h3>{title}</h3>
        {pager}
        {data?.controls}
      </div>
      {data && <Table label={title} columns={data.columns} rows={data.rows} whenEmpty={whenEmpty} />}
    </section>
  );
}
