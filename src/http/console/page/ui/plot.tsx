import { useContext, useEffect, useRef, useState } from 'preact/hooks';
import uPlot from 'uplot';
import { ThemeContext } from '../browser.ts';
import { formatTime } from '../format.ts';

export interface Line {
  readonly label: string;
  /** The name of a colour in the style sheet. */
  readonly color: string;
  /** Null leaves a gap. */
  readonly values: readonly (number | null)[];
}

interface Props {
  readonly title: string;
  /** Unix milliseconds, rising. */
  readonly times: readonly number[];
  readonly lines: readonly Line[];
  format(value: number): string;
  /** If it is given, the axis runs from 0 to at least this. */
  readonly leastTop?: number;
  /** The time axis is at least this long. */
  readonly leastSpanMs?: number;
  /** The steps that the value axis may take. */
  readonly steps?: number[];
}

const AXIS_CHARACTER_PX = 7;
const DAY_MS = 86_400_000;

/** The part of a time that differs between ticks which are `stepMs` apart. */
function formatTick(time: number, stepMs: number): string {
  const text = formatTime(time);
  if (stepMs >= DAY_MS) return text.slice(0, 10);
  if (stepMs >= DAY_MS / 8) return text.slice(5, 16);
  return stepMs < 1000 ? text.slice(14) : text.slice(11, stepMs < 60_000 ? 19 : 16);
}

function timeRange(times: ArrayLike<number>, leastSpanMs: number): uPlot.Range.MinMax {
  const last = times[times.length - 1];
  return times.length === 0 ? [null, null] : [Math.min(times[0], last - leastSpanMs), last];
}

function optionsFor(host: HTMLElement, props: Props, onPoint: (index: number | undefined) => void): uPlot.Options {
  const { lines, format, leastTop, leastSpanMs = 10, steps } = props;
  const style = getComputedStyle(host);
  const colorOf = (name: string): string => style.getPropertyValue(`--${name}`);
  const axis = { stroke: colorOf('faint'), font: `11px ${style.fontFamily}`, ticks: { show: false }, gap: 6 };
  return {
    width: host.clientWidth,
    height: host.clientHeight,
    ms: 1,
    padding: [8, 24, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false } },
    hooks: { setCursor: [({ cursor }) => onPoint(cursor.idx ?? undefined)] },
    scales: {
      x: { range: ({ data }) => timeRange(data[0], leastSpanMs) },
      y: leastTop === undefined ? {} : { range: (_, __, most) => [0, Math.max(leastTop, most * 1.05)] },
    },
    axes: [
      {
        ...axis,
        size: 24,
        space: 90,
        grid: { show: false },
        values: (_, ticks, __, ___, step) => ticks.map((time) => formatTick(time, step)),
      },
      {
        ...axis,
        ...(steps && { incrs: steps }),
        grid: { stroke: colorOf('line'), width: 1 },
        values: (_, ticks) => ticks.map(format),
        size: (_, labels) => 12 + AXIS_CHARACTER_PX * Math.max(3, ...(labels ?? []).map(({ length }) => length)),
      },
    ],
    series: [
      {},
      ...lines.map(({ color }) => ({
        stroke: colorOf(color),
        fill: `${colorOf(color)}1c`,
        width: 1.5,
        // A value between two gaps has no line to show it.
        points: { show: false, size: 4, fill: colorOf(color), filter: lonePoints },
      })),
    ],
  };
}

function lonePoints({ data }: uPlot, series: number): number[] {
  const isGap = (i: number): boolean => (data[series][i] ?? null) === null;
  return [...data[0].keys()].filter((i) => !isGap(i) && isGap(i - 1) && isGap(i + 1));
}

/** Its caption gives the values under the pointer, or else the latest. */
export function Plot(props: Props) {
  const { title, times, lines, format } = props;
  const theme = useContext(ThemeContext);
  const host = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | undefined>(undefined);
  const [pointed, setPointed] = useState<number>();

  useEffect(() => {
    const element = host.current;
    if (!element) return;
    const made = new uPlot(optionsFor(element, props, setPointed), undefined, element);
    const observer = new ResizeObserver(() => {
      if (element.clientWidth > 0) made.setSize({ width: element.clientWidth, height: element.clientHeight });
    });
    observer.observe(element);
    plot.current = made;
    return () => {
      observer.disconnect();
      made.destroy();
    };
  }, [theme]);

  useEffect(() => plot.current?.setData([[...times], ...lines.map(({ values }) => [...values])]), [theme, times]);

  return (
    <figure class="plot card" aria-label={title}>
      <figcaption>
        <h3>
          {title} {pointed !== undefined && <time>{formatTime(times[pointed]).slice(0, 19)}</time>}
        </h3>
        {lines.map(({ label, color, values }) => {
          const value = values.at(pointed ?? -1) ?? null;
          return (
            <p key={label} style={{ '--hue': `var(--${color})` }}>
              <b>{value === null ? '–' : format(value)}</b> {label}
            </p>
          );
        })}
      </figcaption>
      <div ref={host} class="canvas" />
    </figure>
  );
}
