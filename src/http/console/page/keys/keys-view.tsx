import { useEffect, useRef, useState } from 'preact/hooks';
import { useShortcuts } from '../browser.ts';
import type { Bytes } from '../bytes.ts';
import { countOf, formatCount } from '../format.ts';
import { useApi } from '../hooks.ts';
import { IconButton } from '../ui/icon.tsx';
import { Empty, Failure, Filter } from '../ui/parts.tsx';
import { KeyDetail } from './key-detail.tsx';
import { KeyTree } from './key-tree.tsx';
import { type Found, MOST_KEYS, useScan } from './scan.ts';
import { describeType, TYPE_NAMES } from './types.ts';

function summaryOf({ keys, total, progress, state }: Found, isFiltered: boolean): string {
  if (state === 'complete' && !isFiltered) return countOf(keys.length, 'key');
  const share = `${formatCount(keys.length)} of ${countOf(total, 'key')}`;
  return state === 'complete' || !isFiltered ? share : `${share}, ${Math.floor(progress * 100)}% searched`;
}

function NoKeys({ found }: { found: Found }) {
  if (found.state !== 'complete') return <Empty icon="search" title="Searching…" />;
  if (found.total === 0) {
    return (
      <Empty icon="key" title="No keys yet">
        What your application stores appears here.
      </Empty>
    );
  }
  return (
    <Empty icon="search" title="No key matches">
      Type a part of a name, or a pattern such as <code>user:*</code>.
    </Empty>
  );
}

const NoSelection = ({ hasKeys }: { hasKeys: boolean }) =>
  hasKeys ? (
    <Empty icon="key" title="Choose a key">
      <kbd>/</kbd> filters, <kbd>↑</kbd> <kbd>↓</kbd> move, and <kbd>Enter</kbd> opens.
    </Empty>
  ) : (
    <Empty icon="prompt" title="Store something">
      Press <kbd>4</kbd> for the command line, and try <code>SET greeting hello</code>.
    </Empty>
  );

function Browser() {
  const [filter, setFilter] = useState('');
  const [type, setType] = useState('');
  const [selected, setSelected] = useState<Bytes>();
  const [revision, setRevision] = useState(0);
  const { found, error, findMore, restart, forget } = useScan(filter, type);
  const list = useRef<HTMLDivElement>(null);
  const hadSelection = useRef(false);

  function focusTree(): boolean {
    const tree = list.current?.querySelector<HTMLElement>('.tree');
    tree?.focus();
    return document.activeElement === tree;
  }

  useShortcuts((key) => key === 'ArrowDown' && selected === undefined && focusTree());

  // Closing or deleting a key removes the button that had the focus.
  useEffect(() => {
    if (selected === undefined && hadSelection.current) focusTree();
    hadSelection.current = selected !== undefined;
  }, [selected]);

  function onDeleted(key: Bytes): void {
    forget(key);
    setSelected(undefined);
  }

  return (
    <>
      <div ref={list} class="key-list">
        <div class="toolbar">
          <Filter label="Filter keys" value={filter} onInput={setFilter} onDown={focusTree} />
          <select aria-label="Type" value={type} onChange={(event) => setType(event.currentTarget.value)}>
            <option value="">All types</option>
            {TYPE_NAMES.map((name) => (
              <option key={name} value={name}>
                {describeType(name).full}
              </option>
            ))}
          </select>
        </div>
        <Failure error={error} />
        {found?.keys.length === 0 && <NoKeys found={found} />}
        {found && found.keys.length > 0 && (
          <KeyTree
            keys={found.keys}
            isComplete={found.state === 'complete'}
            selected={selected}
            revision={revision}
            onSelect={setSelected}
          />
        )}
        <footer>
          <span>{found && summaryOf(found, filter !== '' || type !== '')}</span>
          {found?.state === 'resting' && found.keys.length < MOST_KEYS && (
            <button type="button" class="link" onClick={findMore}>
              Load more
            </button>
          )}
          <IconButton name="reload" label="Scan again" onClick={restart} />
        </footer>
      </div>
      {selected === undefined ? (
        <div class="no-key">
          <NoSelection hasKeys={found?.total !== 0} />
        </div>
      ) : (
        <KeyDetail
          key={selected}
          name={selected}
          onChanged={() => setRevision(revision + 1)}
          onDeleted={() => onDeleted(selected)}
          onClose={() => setSelected(undefined)}
        />
      )}
    </>
  );
}

/** Another database starts afresh. */
export const KeysView = () => <Browser key={useApi().db} />;
