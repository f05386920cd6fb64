import { useContext, useEffect, useRef, useState } from 'preact/hooks';
import { OnShow, submitting, useApi, useQuery } from '../hooks.ts';
import { commandIn, completionsOf, readCommandNames, readHint } from './hints.ts';

const MOST_COMPLETIONS = 12;

interface Props {
  /** Oldest first. */
  readonly history: readonly string[];
  onLine(line: string): void;
  /** Returns whether it had anything to do. */
  onEscape(): boolean;
}

export function Prompt({ history, onLine, onEscape }: Props) {
  const { db } = useApi();
  const onShow = useContext(OnShow);
  const input = useRef<HTMLInputElement>(null);
  const [line, setLine] = useState('');
  /** How many lines back the arrow keys have gone, and what was being typed before. */
  const [recall, setRecall] = useState({ steps: 0, draft: '' });
  const { data: names = [] } = useQuery(readCommandNames, []);
  const command = commandIn(line, names);
  const { data: hint } = useQuery(async (api) => (command ? readHint(api, command) : undefined), [command]);
  const completions = completionsOf(line, names);

  useEffect(() => {
    if (onShow) input.current?.focus();
  }, [onShow]);

  function stepBack(by: number): void {
    const steps = Math.max(0, Math.min(recall.steps + by, history.length));
    const draft = recall.steps === 0 ? line : recall.draft;
    setRecall({ steps, draft });
    setLine(steps === 0 ? draft : history[history.length - steps]);
  }

  function onKeyDown(event: KeyboardEvent): void {
    // With nothing to complete, Tab leaves the field as it does everywhere.
    const completes = event.key === 'Tab' && !event.shiftKey && completions.length > 0;
    if (completes) setLine(`${completions[0]} `);
    else if (event.key === 'ArrowUp') stepBack(1);
    else if (event.key === 'ArrowDown') stepBack(-1);
    else if (event.key === 'Escape' && onEscape()) event.stopPropagation();
    else return;
    event.preventDefault();
  }

  function submit(typed: string): void {
    if (typed.trim() !== '') onLine(typed.trim());
    setLine('');
    setRecall({ steps: 0, draft: '' });
  }

  return (
    <form class="prompt-line" onSubmit={submitting((field) => submit(field('line')))}>
      <div id="hint" class="hint">
        {hint && hint.name === command && (
          <p>
            <span class="data">
              <b class="command">{hint.name}</b> {hint.syntax}
            </span>{' '}
            <span>{hint.summary}</span>
          </p>
        )}
        {completions.some((name) => name !== command) && (
          <p class="completions data">
            <kbd>Tab</kbd>
            {completions.slice(0, MOST_COMPLETIONS).map((name) => (
              <span key={name}>{name}</span>
            ))}
          </p>
        )}
      </div>
      <label class="data">
        <span class="command">{`db ${db} ›`}</span>
        <input
          ref={input}
          name="line"
          data-main-field
          aria-label="Command"
          aria-describedby="hint"
          autocomplete="off"
          autocapitalize="none"
          spellcheck={false}
          value={line}
          onInput={(event) => setLine(event.currentTarget.value)}
          onKeyDown={onKeyDown}
        />
      </label>
    </form>
  );
}
