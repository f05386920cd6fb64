import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { type Bytes, show } from '../bytes.ts';
import { formatCount, formatDuration, formatSize } from '../format.ts';
import { useQuery } from '../hooks.ts';
import { Icon } from '../ui/icon.tsx';
import { type KeyFacts, readKeyFacts } from './key-facts.ts';
import { type TreeRow, treeRows } from './tree.ts';
import { describeType } from './types.ts';

/** As in keys.css. Rows have one height, so that only those in view need to exist. */
const ROW_PX = 30;
/** Rows are drawn, and their facts read, in blocks of this many. */
const BLOCK = 10;
/** With no more keys than this, folders start open. */
const FEW_KEYS = 50;
const POLL_MS = 1000;

interface Props {
  readonly keys: readonly Bytes[];
  /** False while there may be more keys than these, which makes a folder's count a lower bound. */
  readonly isComplete: boolean;
  readonly selected: Bytes | undefined;
  /** It changes when the user has changed a key. */
  readonly revision: number;
  onSelect(key: Bytes): void;
}

function KeyCells({ label, facts }: { label: Bytes; facts: KeyFacts | undefined }) {
  const isGone = facts?.type === 'none';
  const { short, style } = describeType(isGone ? 'gone' : (facts?.type ?? ''));
  return (
    <>
      <span class="badge" style={style}>
        {short}
      </span>
      <span class={isGone ? 'label gone' : 'label'}>{show(label) || '""'}</span>
      <span class="ttl">{facts?.ttlMs !== undefined && formatDuration(facts.ttlMs)}</span>
      <span class="size">{facts?.bytes !== undefined && formatSize(facts.bytes)}</span>
    </>
  );
}

/** The range of rows that the scrolled element shows, with a margin. */
function useRowsInView(scroller: { current: HTMLElement | null }): [first: number, end: number] {
  const [first, setFirst] = useState(0);
  const [count, setCount] = useState(4 * BLOCK);
  useEffect(() => {
    const element = scroller.current;
    if (!element) return;
    function measure(): void {
      if (!element?.clientHeight) return;
      setFirst(Math.max(0, Math.floor(element.scrollTop / ROW_PX / BLOCK) - 1) * BLOCK);
      setCount(Math.ceil(element.clientHeight / ROW_PX) + 3 * BLOCK);
    }
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    element.addEventListener('scroll', measure);
    return () => observer.disconnect();
  }, []);
  return [first, first + count];
}

export function KeyTree({ keys, isComplete, selected, revision, onSelect }: Props) {
  const scroller = useRef<HTMLDivElement>(null);
  const [chosen, setChosen] = useState<ReadonlyMap<Bytes, boolean>>(new Map());
  const [cursorId, setCursorId] = useState<string>();
  const rows = useMemo(() => treeRows(keys, (path) => chosen.get(path) ?? keys.length <= FEW_KEYS), [keys, chosen]);
  const cursor = useMemo(
    () =>
      Math.max(
        0,
        rows.findIndex(({ id }) => id === cursorId),
      ),
    [rows, cursorId],
  );
  const [first, end] = useRowsInView(scroller);
  const inView = rows.slice(first, end);
  const keysInView = inView.filter(({ folder }) => !folder).map(({ path }) => path);
  const { data: facts } = useQuery(
    async (api) => new Map((await readKeyFacts(api, keysInView)).map((each, i) => [keysInView[i], each])),
    [JSON.stringify(keysInView), revision],
    POLL_MS,
  );

  function activate({ id, path, folder }: TreeRow): void {
    setCursorId(id);
    if (folder) setChosen(new Map(chosen).set(path, !folder.isOpen));
    else onSelect(path);
  }

  function moveTo(wanted: number): void {
    const index = Math.max(0, Math.min(wanted, rows.length - 1));
    const element = scroller.current;
    setCursorId(rows[index].id);
    if (!element) return;
    const highest = (index + 1) * ROW_PX - element.clientHeight;
    element.scrollTop = Math.min(Math.max(element.scrollTop, highest), index * ROW_PX);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const row = rows[cursor];
    const page = Math.floor((scroller.current?.clientHeight ?? 0) / ROW_PX);
    const parent = (): number => rows.findLastIndex(({ depth }, i) => i < cursor && depth < row.depth);
    const actions: Partial<Record<string, () => unknown>> = {
      ArrowDown: () => moveTo(cursor + 1),
      ArrowUp: () => moveTo(cursor - 1),
      ArrowRight: () => (row.folder?.isOpen ? moveTo(cursor + 1) : activate(row)),
      ArrowLeft: () => (row.folder?.isOpen ? activate(row) : row.depth > 0 && moveTo(parent())),
      PageDown: () => moveTo(cursor + page),
      PageUp: () => moveTo(cursor - page),
      Home: () => moveTo(0),
      End: () => moveTo(rows.length),
      Enter: () => activate(row),
      ' ': () => activate(row),
    };
    const action = event.altKey || event.metaKey ? undefined : actions[event.key];
    if (action) event.preventDefault();
    action?.();
  }

  return (
    <div
      ref={scroller}
      class="tree"
      role="tree"
      aria-label="Keys"
      aria-activedescendant={`row-${cursor}`}
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      <div style={{ height: `${rows.length * ROW_PX}px`, paddingTop: `${Math.min(first, rows.length) * ROW_PX}px` }}>
        {inView.map((row, i) => (
          // biome-ignore lint/a11y/useFocusableInteractive lint/a11y/useKeyWithClickEvents: the tree has the focus and hears the keys.
          <div
            key={row.id}
            id={`row-${first + i}`}
            class={first + i === cursor ? 'row cursor' : 'row'}
            style={{ '--depth': row.depth }}
            role="treeitem"
            title={show(row.path)}
            aria-level={row.depth + 1}
            aria-expanded={row.folder?.isOpen}
            aria-selected={!row.folder && row.path === selected}
            onClick={() => activate(row)}
          >
            {row.folder ? (
              <>
                <Icon name="forward" />
                <span class="label">{show(row.label)}</span>
                <span class="size">{formatCount(row.folder.keys) + (isComplete ? '' : '+')}</span>
              </>
            ) : (
              <KeyCells label={row.label} facts={facts?.get(row.path)} />
            )}
          </div>
        ))}
      </div>
    </div>
  );
}
