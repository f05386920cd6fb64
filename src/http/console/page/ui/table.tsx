import type { ComponentChildren } from 'preact';

/** A `tight` column is as narrow as its content. So is a `number`, aligned right, and an `extra`, which a phone omits. */
export type Column = readonly [title: string, kind?: 'number' | 'tight' | 'extra' | 'name'];
export type Row = readonly ComponentChildren[];

interface Props {
  readonly label: string;
  readonly columns: readonly Column[];
  readonly rows: readonly Row[];
  readonly whenEmpty?: string;
}

export function Table({ label, columns, rows, whenEmpty = 'Nothing here.' }: Props) {
  if (rows.length === 0) return <p class="table none">{whenEmpty}</p>;
  return (
    <div class="table">
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map(([title, kind]) => (
              <th key={title} class={kind}>
                {title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, i) => (
            <tr key={i}>
              {columns.map(([title, kind], column) => (
                <td key={title} class={kind}>
                  {row[column]}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
