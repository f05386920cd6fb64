import { useEffect, useRef, useState } from 'preact/hooks';
import { type Bytes, show } from '../bytes.ts';
import { formatDuration, formatSize, parseDuration } from '../format.ts';
import { submitting, takeFocus, useAction, useQuery } from '../hooks.ts';
import { IconButton } from '../ui/icon.tsx';
import { Empty, Failure } from '../ui/parts.tsx';
import { VALUE_VIEWS } from '../values/index.ts';
import { readKeyFacts } from './key-facts.ts';
import { describeType, isTypeName } from './types.ts';

const POLL_MS = 1000;

interface FormProps {
  readonly name: Bytes;
  onDone(): void;
  onCancel(): void;
}

function TtlForm({ name, onDone, onCancel }: FormProps) {
  const [act, error] = useAction();
  const save = (text: string): void =>
    act(async (api) => {
      await api.run(text.trim() === '' ? ['PERSIST', name] : ['PEXPIRE', name, parseDuration(text)]);
      onDone();
    });
  return (
    <form
      class="question"
      onSubmit={submitting((field) => save(field('ttl')))}
      onKeyDown={(event) => event.key === 'Escape' && onCancel()}
    >
      <label>
        Expire in <input ref={takeFocus} name="ttl" placeholder="90s, 15m, 1d" autocomplete="off" required />
      </label>
      <button type="submit" class="primary">
        Set TTL
      </button>
      <button type="button" onClick={() => save('')}>
        Never expire
      </button>
      <button type="button" onClick={onCancel}>
        Cancel
      </button>
      <Failure error={error} />
    </form>
  );
}

function DeleteForm({ name, onDone, onCancel }: FormProps) {
  const [act, error] = useAction();
  return (
    <form
      class="question"
      onSubmit={submitting(() => act((api) => api.run(['UNLINK', name]).then(onDone)))}
      onKeyDown={(event) => event.key === 'Escape' && onCancel()}
    >
      <span>Delete this key? That cannot be undone.</span>
      <button type="submit" class="danger">
        Delete
      </button>
      <button ref={takeFocus} type="button" onClick={onCancel}>
        Cancel
      </button>
      <Failure error={error} />
    </form>
  );
}

interface Props {
  readonly name: Bytes;
  onChanged(): void;
  onDeleted(): void;
  onClose(): void;
}

export function KeyDetail({ name, onChanged, onDeleted, onClose }: Props) {
  const { data: facts, error, reload } = useQuery(async (api) => (await readKeyFacts(api, [name]))[0], [], POLL_MS);
  const [question, setQuestion] = useState<'ttl' | 'delete'>();
  const heading = useRef<HTMLHeadingElement>(null);
  const exists = facts !== undefined && facts.type !== 'none' && !facts.error;
  const ValueView = facts && isTypeName(facts.type) ? VALUE_VIEWS[facts.type] : undefined;
  const type = describeType(facts?.type ?? '');

  // In a narrow window this takes the place of the tree, which had the focus.
  useEffect(() => {
    if (!document.activeElement?.closest('.key-list')?.clientWidth) heading.current?.focus();
  }, []);

  function closeQuestion(): void {
    setQuestion(undefined);
    heading.current?.focus();
  }

  function changed(): void {
    reload();
    onChanged();
  }

  function ttlChanged(): void {
    closeQuestion();
    changed();
  }

  return (
    <article class="key-detail" aria-label="Key">
      <header>
        <IconButton name="back" label="Back to the keys" onClick={onClose} />
        <h2 ref={heading} class="data" tabIndex={-1}>
          {show(name) || '""'}
        </h2>
        {exists && <IconButton name="trash" label="Delete key" onClick={() => setQuestion('delete')} />}
      </header>
      {exists && (
        <p class="about">
          <span class="badge" style={type.style}>
            {type.full}
          </span>
          {facts.bytes !== undefined && <span>{formatSize(facts.bytes)} in memory</span>}
          <span>{facts.ttlMs === undefined ? 'No TTL' : `Expires in ${formatDuration(facts.ttlMs)}`}</span>
          <button type="button" class="link" onClick={() => setQuestion('ttl')}>
            Change TTL
          </button>
        </p>
      )}
      {exists && question === 'ttl' && <TtlForm name={name} onDone={ttlChanged} onCancel={closeQuestion} />}
      {exists && question === 'delete' && <DeleteForm name={name} onDone={onDeleted} onCancel={closeQuestion} />}
      <Failure error={error ?? facts?.error} />
      {facts?.type === 'none' && (
        <Empty icon="clock" title="This key is gone">
          It has expired, or was evicted or deleted.
        </Empty>
      )}
      {ValueView && <ValueView name={name} onChanged={changed} />}
    </article>
  );
}
