import { useContext, useEffect, useState } from 'preact/hooks';
import type { Bytes } from '../bytes.ts';
import { messageOf, OnShow, useApi } from '../hooks.ts';
import { matcherFor, parseLine, type Seen } from './lines.ts';

const MOST_KEPT = 5000;
const MOST_SHOWN = 300;
const DRAW_EVERY_MS = 200;
const RETRY_MS = 1000;

const keepLast = (items: Seen[], count: number): unknown => items.splice(0, items.length - count);

/** The latest commands. Matches are kept apart, so that a flood of others does not push them out. */
class Feed {
  private kept: Seen[] = [];
  private matching: Seen[] = [];
  private matches = matcherFor('');
  count = 0;

  get newestFirst(): Seen[] {
    return this.matching.toReversed();
  }

  add(lines: readonly Bytes[]): void {
    for (const line of lines) {
      const seen = parseLine(line, ++this.count);
      this.kept.push(seen);
      if (this.matches(seen)) this.matching.push(seen);
    }
    keepLast(this.kept, MOST_KEPT);
    keepLast(this.matching, MOST_SHOWN);
  }

  filterBy(filter: string): void {
    const older = this.matching.filter(({ id }) => id < this.kept[0].id);
    this.matches = matcherFor(filter);
    this.matching = [...older, ...this.kept].filter(this.matches).slice(-MOST_SHOWN);
  }

  clear(): void {
    this.kept = [];
    this.matching = [];
    this.count = 0;
  }
}

/** MONITOR slows a server down, so it runs only while the view is on show and not paused. */
export function useFeed(filter: string, isPaused: boolean) {
  const api = useApi();
  const onShow = useContext(OnShow);
  const [feed] = useState(() => new Feed());
  const [shown, setShown] = useState<readonly Seen[]>([]);
  const [link, setLink] = useState<{ isListening?: boolean; error?: string }>({});
  const draw = (): void => setShown(feed.newestFirst);

  useEffect(() => {
    feed.filterBy(filter);
    draw();
  }, [filter]);

  useEffect(() => {
    if (!onShow || isPaused) return;
    const stopper = new AbortController();
    let retry: number | undefined;
    let drawing: number | undefined;

    async function listen(): Promise<never> {
      for await (const lines of api.monitor(stopper.signal)) {
        feed.add(lines);
        setLink((before) => (before.isListening ? before : { isListening: true }));
        drawing ??= setTimeout(() => {
          drawing = undefined;
          draw();
        }, DRAW_EVERY_MS);
      }
      throw new Error('The server ended the stream.');
    }

    function connect(): void {
      listen().catch((thrown) => {
        if (stopper.signal.aborted) return;
        setLink({ error: `Commands are being missed. ${messageOf(thrown)}` });
        retry = setTimeout(connect, RETRY_MS);
      });
    }

    connect();
    return () => {
      stopper.abort();
      clearTimeout(retry);
      clearTimeout(drawing);
      draw();
      setLink({});
    };
  }, [api, onShow, isPaused]);

  function clear(): void {
    feed.clear();
    draw();
  }

  return { ...link, shown, count: feed.count, clear };
}
