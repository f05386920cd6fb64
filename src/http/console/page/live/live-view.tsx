import { useMemo, useState } from 'preact/hooks';
import { countOf, formatTime } from '../format.ts';
import { Icon } from '../ui/icon.tsx';
import { Empty, Failure, Filter, Words } from '../ui/parts.tsx';
import { useFeed } from './feed.ts';
import type { Seen } from './lines.ts';

function Line({ seen }: { seen: Seen }) {
  // A line never changes, so it is laid out once.
  return useMemo(
    () => (
      <li>
        <time>{formatTime(seen.unixMs).slice(11)}</time>
        <span class="origin">{`db ${seen.db} · ${seen.client}`}</span>
        <Words words={seen.words} />
      </li>
    ),
    [seen],
  );
}

export function LiveView() {
  const [filter, setFilter] = useState('');
  const [isPaused, setPaused] = useState(false);
  const { shown, count, isListening, error, clear } = useFeed(filter, isPaused);
  const state = isPaused ? 'Paused' : isListening ? 'Listening' : 'Connecting';
  return (
    <>
      <div class="toolbar">
        <Filter label="Filter commands" value={filter} onInput={setFilter} />
        <p class={isListening ? 'health' : 'health idle'}>{`${state} · ${countOf(count, 'command')}`}</p>
        <button type="button" onClick={() => setPaused(!isPaused)}>
          <Icon name={isPaused ? 'play' : 'pause'} />
          {isPaused ? 'Resume' : 'Pause'}
        </button>
        <button type="button" onClick={clear}>
          Clear
        </button>
      </div>
      <Failure error={error} />
      {shown.length > 0 ? (
        <ol class="lines" aria-label="Commands, newest first">
          {shown.map((seen) => (
            <Line key={seen.id} seen={seen} />
          ))}
        </ol>
      ) : count > 0 && filter !== '' ? (
        <Empty icon="search" title="No command matches">
          Every word must occur. A word such as <code>-ping</code> hides what has it.
        </Empty>
      ) : (
        <Empty icon="pulse" title="No commands yet">
          What your application sends appears here while this view is open.
        </Empty>
      )}
    </>
  );
}
