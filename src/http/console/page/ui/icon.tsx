const RING = 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2';

/** Strokes on a grid of 16. */
const PATHS = {
  back: 'M10 3.5 5.5 8l4.5 4.5',
  chart: 'M3 13.5v-5M8 13.5v-11M13 13.5V6',
  clock: `${RING}M8 4.8V8l2.2 1.4`,
  forward: 'M6 3.5 10.5 8 6 12.5',
  key: 'M5.2 8a2.9 2.9 0 1 0 0 5.8 2.9 2.9 0 0 0 0-5.8M7.4 8.7l6-6.2M11.3 4.7l2 2',
  pause: 'M5.5 3.5v9M10.5 3.5v9',
  play: 'M5 3v10l8-5z',
  prompt: 'm2.5 4 4 4-4 4M8.5 12.5h5',
  pulse: 'M1.5 8h3l2-5 3 10 2-5h3',
  reload: 'M13.3 9.5a5.5 5.5 0 1 1-.7-4.5M13.2 2v3.4H9.8',
  search: 'M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9M10.4 10.4l3.1 3.1',
  theme: `${RING}v12M10 3v10M12 4v8`,
  trash: 'M2.5 4.5h11M6 4.5v-2h4v2M4 4.5l.6 9h6.8l.6-9',
};

export type IconName = keyof typeof PATHS;

export const Icon = ({ name }: { name: IconName }) => (
  <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
    <path d={PATHS[name]} />
  </svg>
);

interface ButtonProps {
  readonly name: IconName;
  readonly label: string;
  readonly unavailable?: boolean;
  onClick(): void;
}

/** It is never `disabled`, which would drop the keyboard's focus on the last page of a list. */
export const IconButton = ({ name, label, unavailable, onClick }: ButtonProps) => (
  <button
    type="button"
    class={`plain ${name}`}
    aria-label={label}
    title={label}
    aria-disabled={unavailable}
    onClick={unavailable ? undefined : onClick}
  >
    <Icon name={name} />
  </button>
);
