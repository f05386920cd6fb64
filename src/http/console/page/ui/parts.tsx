import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { type Bytes, head, show, showLines, showWord } from '../bytes.ts';
import { formatSize } from '../format.ts';
import { Icon, type IconName } from './icon.tsx';

const SHORT_BYTES = 200;
const LONG_BYTES = 64 * 1024;
const MOST_WORDS = 64;

export const Failure = ({ error }: { error: string | undefined }) =>
  error ? (
    <p class="failure" role="alert">
      {error}
    </p>
  ) : null;

export const Empty = ({ icon, title, children }: { icon: IconName; title: string; children?: ComponentChildren }) => (
  <div class="empty">
    <Icon name={icon} />
    <h2>{title}</h2>
    <p>{children}</p>
  </div>
);

interface FilterProps {
  readonly label: string;
  readonly value: string;
  onInput(value: string): void;
  /** The down arrow leads to the results. It returns whether there are any. */
  onDown?(): boolean;
}

export const Filter = ({ label, value, onInput, onDown }: FilterProps) => (
  <label class="filter">
    <Icon name="search" />
    <input
      type="search"
      data-main-field
      aria-label={label}
      placeholder={label}
      spellcheck={false}
      value={value}
      onInput={(event) => onInput(event.currentTarget.value)}
      onKeyDown={(event) => event.key === 'ArrowDown' && onDown?.() && event.preventDefault()}
    />
    <kbd>/</kbd>
  </label>
);

interface ChoiceProps<Option> {
  readonly label: string;
  readonly options: readonly Option[];
  readonly value: Option;
  onChange(option: NoInfer<Option>): void;
}

export const Choice = <Option extends string>({ label, options, value, onChange }: ChoiceProps<Option>) => (
  <fieldset class="choice" aria-label={label}>
    {options.map((option) => (
      <button key={option} type="button" aria-pressed={option === value} onClick={() => onChange(option)}>
        {option}
      </button>
    ))}
  </fieldset>
);

/** A user's bytes. Long ones are cut until they are asked for. */
export function Value({ bytes }: { bytes: Bytes }) {
  const [isOpen, setOpen] = useState(false);
  if (bytes === '') return <span class="faint">empty</span>;
  if (bytes.length <= SHORT_BYTES) return <span class="data">{show(bytes)}</span>;
  const whole = () => showLines(head(bytes, LONG_BYTES)) + (bytes.length > LONG_BYTES ? '…' : '');
  return (
    <span class="data">
      {isOpen ? whole() : show(bytes, SHORT_BYTES)}{' '}
      <button type="button" class="link" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        {isOpen ? 'less' : `more (${formatSize(bytes.length)})`}
      </button>
    </span>
  );
}

export const Words = ({ words: [name = '', ...rest] }: { words: readonly Bytes[] }) => (
  <span class="data">
    <b class="command">{show(name).toUpperCase()}</b>{' '}
    {rest
      .slice(0, MOST_WORDS)
      .map((word) => showWord(word, SHORT_BYTES))
      .join(' ')}
    {rest.length > MOST_WORDS && ' …'}
  </span>
);

export type Fact = readonly [label: string, value: ComponentChildren];

export const Facts = ({ facts }: { facts: readonly Fact[] }) => (
  <dl class="facts">
    {facts.map(([label, value]) => (
      <div key={label}>
        <dt>{label}</dt>
        <dd>{value}</dd>
      </div>
    ))}
  </dl>
);

/** A share from 0 to 1. It repeats a figure that stands beside it. */
export const Bar = ({ share }: { share: number }) => (
  <span class="bar" style={{ width: `${Math.max(0, Math.min(share, 1)) * 100}%` }} />
);
