import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { splitWords } from '../../../../base/quoting.ts';
import type { Api } from '../api.ts';
import { fromText } from '../bytes.ts';
import { messageOf, useApi } from '../hooks.ts';
import { Empty } from '../ui/parts.tsx';
import { printReply } from './print.ts';
import { Prompt } from './prompt.tsx';

const MOST_EXCHANGES = 200;

interface Exchange {
  readonly line: string;
  readonly db: number;
  /** Gives up the wait for a blocked command. */
  readonly stopper: AbortController;
  /** Missing until the reply has come. */
  readonly output?: string;
  readonly failed?: boolean;
}

async function answer(api: Api, { line, stopper }: Exchange, onSelectDb: (db: number) => void): Promise<string> {
  const words = splitWords(fromText(line));
  if (!words) throw new Error('The quotes do not match.');
  if (words[0].toUpperCase() !== 'SELECT') return printReply(await api.run(words, stopper.signal));
  // Requests share no connection, so it is the page that remembers the database.
  if (words.length !== 2 || !/^\d+$/.test(words[1])) throw new Error('SELECT takes the number of a database.');
  await api.on(Number(words[1])).read('DBSIZE');
  onSelectDb(Number(words[1]));
  return 'OK';
}

export function CommandLineView({ onSelectDb }: { onSelectDb(db: number): void }) {
  const api = useApi();
  const log = useRef<HTMLDivElement>(null);
  const [exchanges, setExchanges] = useState<readonly Exchange[]>([]);
  // Lines may hold passwords, so they are not stored anywhere.
  const [history, setHistory] = useState<readonly string[]>([]);

  useLayoutEffect(() => void log.current?.scrollTo(0, log.current.scrollHeight), [exchanges]);

  async function run(line: string): Promise<void> {
    setHistory((lines) => [...lines.filter((each) => each !== line), line].slice(-MOST_EXCHANGES));
    if (line.toUpperCase() === 'CLEAR') {
      stopWaiting();
      return setExchanges([]);
    }
    const exchange: Exchange = { line, db: api.db, stopper: new AbortController() };
    setExchanges((before) => [...before, exchange].slice(-MOST_EXCHANGES));
    const result = await answer(api, exchange, onSelectDb).then(
      (output) => ({ output }),
      (thrown) =>
        exchange.stopper.signal.aborted
          ? { output: '(stopped waiting)' }
          : { output: `(error) ${messageOf(thrown)}`, failed: true },
    );
    setExchanges((before) => before.map((each) => (each === exchange ? { ...each, ...result } : each)));
  }

  function stopWaiting(): boolean {
    const waiting = exchanges.filter(({ output }) => output === undefined);
    for (const { stopper } of waiting) stopper.abort();
    return waiting.length > 0;
  }

  return (
    <>
      <div ref={log} class="exchanges" role="log" aria-label="Replies">
        {exchanges.length === 0 && (
          <Empty icon="prompt" title="Type a command">
            <kbd>Tab</kbd> completes, <kbd>↑</kbd> recalls, and <kbd>Esc</kbd> stops waiting.
          </Empty>
        )}
        {exchanges.map(({ line, db, stopper, output, failed }) => (
          <div key={stopper} class="data">
            <p>
              <span class="faint">{`db ${db} ›`}</span> {line}
            </p>
            <pre class={failed ? 'failed' : output === undefined ? 'waiting' : ''}>{output ?? 'Waiting…'}</pre>
          </div>
        ))}
      </div>
      <Prompt history={history} onLine={run} onEscape={stopWaiting} />
    </>
  );
}
