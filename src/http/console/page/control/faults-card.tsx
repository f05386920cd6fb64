import { useState } from 'preact/hooks';
import type { Command } from '../api.ts';
import { type Bytes, fromText } from '../bytes.ts';
import { submitting } from '../hooks.ts';
import { Choice, Words } from '../ui/parts.tsx';
import { Table } from '../ui/table.tsx';

const EFFECTS = ['Error', 'Delay', 'Drop', 'Lose reply'] as const;
type Effect = (typeof EFFECTS)[number];

const OUTAGES = [
  ['Pause traffic', 'PAUSE'],
  ['Partition', 'PARTITION'],
  ['Heal', 'HEAL'],
  ['Drop connections', 'DROPCONNECTIONS'],
];

interface Props {
  /** Each as the words of RESPITE that would add it. */
  readonly faults: readonly Bytes[][];
  control(words: () => Command): void;
}

function faultWords(effect: Effect, field: (name: string) => string): Command {
  const effects = {
    Error: ['ERROR', fromText(field('message'))],
    Delay: ['DELAY', field('delay')],
    Drop: ['DROP'],
    'Lose reply': ['DROP', 'AFTER'],
  };
  const commands = field('commands')
    .split(/[\s,]+/)
    .filter(Boolean)
    .map(fromText);
  return [
    'FAULT',
    ...effects[effect],
    ...(commands.length > 0 ? ['COMMANDS', commands.length, ...commands] : []),
    ...(field('key') ? ['KEY', fromText(field('key'))] : []),
    ...(field('times') ? ['TIMES', field('times')] : []),
    ...(field('percent') ? ['PROBABILITY', Number(field('percent')) / 100] : []),
  ];
}

function FaultForm({ control }: Pick<Props, 'control'>) {
  const [effect, setEffect] = useState<Effect>('Error');
  return (
    <form class="fault" onSubmit={submitting((field) => control(() => faultWords(effect, field)))}>
      <Choice label="Effect" options={EFFECTS} value={effect} onChange={setEffect} />
      <div class="fields">
        {effect === 'Error' && (
          <label>
            Message <input name="message" defaultValue="ERR injected" required />
          </label>
        )}
        {effect === 'Delay' && (
          <label>
            Milliseconds <input name="delay" type="number" min={1} defaultValue="500" required />
          </label>
        )}
        <label>
          Commands <input name="commands" placeholder="all" autocomplete="off" />
        </label>
        <label>
          Key pattern <input name="key" placeholder="any" autocomplete="off" />
        </label>
        <label>
          Times <input name="times" type="number" min={1} placeholder="no limit" />
        </label>
        <label>
          Chance in % <input name="percent" type="number" min={0} max={100} step="any" placeholder="100" />
        </label>
        <button type="submit" class="primary">
          Add fault
        </button>
      </div>
    </form>
  );
}

export function FaultsCard({ faults, control }: Props) {
  const rows = faults.map((words) => [<Words words={words} />]);
  return (
    <section class="card" aria-label="Faults">
      <div class="heading">
        <h3>Faults</h3>
        <button type="button" onClick={() => control(() => ['CLEARFAULTS'])}>
          Clear all
        </button>
      </div>
      <Table label="Faults in force" columns={[['In force']]} rows={rows} whenEmpty="No fault is in force." />
      <FaultForm control={control} />
      <div class="buttons outages">
        <span class="faint">For all clients</span>
        {OUTAGES.map(([label, word]) => (
          <button key={word} type="button" onClick={() => control(() => [word])}>
            {label}
          </button>
        ))}
      </div>
    </section>
  );
}
