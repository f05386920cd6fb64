export interface Bar {
  readonly label: string;
  readonly ratio: number;
}

const [WIDTH, TOP, LEFT, RIGHT, ROW] = [560, 40, 110, 50, 20];

const escaped = (text: string): string => text.replace(/[<>&]/g, (character) => `&#${character.charCodeAt(0)};`);

/** An SVG of horizontal bars, with a line where the ratio is 1. */
export function ratioChart(title: string, bars: readonly Bar[]): string {
  const unit = (WIDTH - LEFT - RIGHT) / Math.max(1, ...bars.map(({ ratio }) => ratio));
  const bottom = TOP + bars.length * ROW;
  const even = Math.round(LEFT + unit);
  const rows = bars.flatMap(({ label, ratio }, at) => {
    const [y, width] = [TOP + at * ROW, Math.round(ratio * unit)];
    return [
      `<text x="${LEFT - 8}" y="${y + 12}" text-anchor="end">${escaped(label)}</text>`,
      `<rect x="${LEFT}" y="${y}" width="${width}" height="${ROW - 5}" fill="${ratio >= 1 ? '#2b7bba' : '#d98c3f'}"/>`,
      `<text x="${WIDTH - 12}" y="${y + 12}" text-anchor="end">${ratio.toFixed(2)}</text>`,
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${bottom + 24}" font-family="sans-serif" font-size="12">`,
    `<title>${escaped(title)}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    `<text x="12" y="22" font-weight="bold">${escaped(title)}</text>`,
    ...rows,
    `<path d="M${even} ${TOP - 5}V${bottom}" stroke="#000" stroke-dasharray="3"/>`,
    `<text x="${even}" y="${bottom + 14}" text-anchor="middle">equal</text>`,
    '</svg>\n',
  ].join('\n');
}
