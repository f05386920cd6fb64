export type Row = Readonly<Record<string, string | number>>;

const cellOf = (value: string | number): string =>
  typeof value === 'number' ? value.toLocaleString('en-US', { maximumFractionDigits: 3 }) : value;

/** Prints rows as JSON, or as a Markdown table. `headings` maps each field to its column's title. */
export function report(rows: readonly Row[], headings: Readonly<Record<string, string>>, json = false): void {
  if (json) return console.log(JSON.stringify(rows, undefined, 2));
  const columns = Object.entries(headings).map(([field, heading]) => {
    const cells = rows.map((row) => cellOf(row[field]));
    const width = Math.max(3, heading.length, ...cells.map((cell) => cell.length));
    const numeric = typeof rows[0]?.[field] === 'number';
    const pad = (cell: string): string => (numeric ? cell.padStart(width) : cell.padEnd(width));
    return [pad(heading), '-'.repeat(width - 1) + (numeric ? ':' : '-'), ...cells.map(pad)];
  });
  for (let line = 0; line < rows.length + 2; line++)
    console.log(`| ${columns.map((column) => column[line]).join(' | ')} |`);
}

export function summarize(milliseconds: ArrayLike<number>): { meanMs: number; p99Ms: number } {
  const sorted = Float64Array.from(milliseconds).sort();
  const rounded = (value: number): number => Number(value.toFixed(3));
  return {
    meanMs: rounded(sorted.reduce((sum, each) => sum + each, 0) / (sorted.length || 1)),
    p99Ms: rounded(sorted[Math.ceil(sorted.length * 0.99) - 1] ?? 0),
  };
}
