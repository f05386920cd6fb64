import type { Command } from '../api.ts';
import { formatDuration, formatTime, parseDuration } from '../format.ts';
import { submitting } from '../hooks.ts';
import { Icon } from '../ui/icon.tsx';

const STEPS = ['1s', '1m', '1h', '1d'];
/** A smaller difference is the age of the reading. */
const LEAST_DRIFT_MS = 2000;

interface Props {
  readonly time: number;
  readonly isFrozen: boolean;
  /** Sends a subcommand of RESPITE. An error in making its words is shown as any other is. */
  control(words: () => Command): void;
}

function driftOf(time: number): string {
  const drift = time - Date.now();
  if (Math.abs(drift) < LEAST_DRIFT_MS) return 'at the real time';
  const rounded = formatDuration(Math.round(Math.abs(drift) / 1000) * 1000);
  return `${rounded} ${drift > 0 ? 'ahead of' : 'behind'} the real time`;
}

export function ClockCard({ time, isFrozen, control }: Props) {
  const advance = (duration: string): void => control(() => ['ADVANCE', parseDuration(duration)]);
  return (
    <section class="card" aria-label="Clock">
      <div class="heading">
        <h3>Clock</h3>
        <button type="button" onClick={() => control(() => ['SETTIME', Date.now()])}>
          Set to now
        </button>
        <button type="button" onClick={() => control(() => [isFrozen ? 'UNFREEZE' : 'FREEZE'])}>
          <Icon name={isFrozen ? 'play' : 'pause'} />
          {isFrozen ? 'Unfreeze' : 'Freeze'}
        </button>
      </div>
      <div>
        <time class="now">{formatTime(time).slice(0, 19)}</time>
        <p class={isFrozen ? 'health idle' : 'health'}>{`${isFrozen ? 'Frozen' : 'Running'}, ${driftOf(time)}`}</p>
      </div>
      <div class="buttons spread">
        <form class="buttons" onSubmit={submitting((field) => advance(field('by')))}>
          {STEPS.map((step) => (
            <button key={step} type="button" onClick={() => advance(step)}>
              +{step}
            </button>
          ))}
          <input name="by" aria-label="Advance by" placeholder="2h 30m" size={7} autocomplete="off" required />
          <button type="submit">Advance</button>
        </form>
        <form class="buttons" onSubmit={submitting((field) => control(() => ['SETTIME', Date.parse(field('to'))]))}>
          <input name="to" type="datetime-local" step={1} aria-label="Set the clock to" required />
          <button type="submit">Set</button>
        </form>
      </div>
    </section>
  );
}
