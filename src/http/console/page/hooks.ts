import { createContext, type TargetedEvent } from 'preact';
import { useContext, useEffect, useState } from 'preact/hooks';
import type { Api } from './api.ts';

/** Polling waits this many times as long as its last request took, so a costly view leaves the server alone. */
const REST_FOR_WORK = 10;
const LONGEST_REST_MS = 10_000;

export const ApiContext = createContext<Api | undefined>(undefined);
/** Views stay mounted so that they keep their state. Only the one on show talks to the server. */
export const OnShow = createContext(true);

export function useApi(): Api {
  const api = useContext(ApiContext);
  if (!api) throw new Error('there is no Api before the token is known');
  return api;
}

export const messageOf = (thrown: unknown): string => (thrown instanceof Error ? thrown.message : String(thrown));

export interface Query<Data> {
  /** The latest that was loaded. It stays while the next is on its way, and after an error. */
  readonly data?: Data;
  readonly error?: string;
  reload(): void;
}

/** Loads when `inputs` change, and again every `pollMs` if that is given. */
export function useQuery<Data>(load: (api: Api) => Promise<Data>, inputs: unknown[], pollMs?: number): Query<Data> {
  const api = useApi();
  const onShow = useContext(OnShow);
  const [state, setState] = useState<{ data?: Data; error?: string }>({});
  const [reloads, setReloads] = useState(0);

  useEffect(() => {
    if (!onShow) return;
    let current = true;
    let timer: number | undefined;
    async function poll(): Promise<void> {
      const startedAt = performance.now();
      const result = await load(api).then(
        (data) => ({ data, error: undefined }),
        (thrown) => ({ error: messageOf(thrown) }),
      );
      if (!current) return;
      setState((before) => ({ ...before, ...result }));
      const rest = Math.min((performance.now() - startedAt) * REST_FOR_WORK, LONGEST_REST_MS);
      if (pollMs) timer = setTimeout(poll, Math.max(pollMs, rest));
    }
    poll();
    return () => {
      current = false;
      clearTimeout(timer);
    };
  }, [api, onShow, reloads, ...inputs]);

  return { ...state, reload: () => setReloads((count) => count + 1) };
}

/** Runs what a button or a form asks for, and keeps its failure to be shown. */
export function useAction(): [act: (work: (api: Api) => Promise<unknown>) => void, error: string | undefined] {
  const api = useApi();
  const [error, setError] = useState<string>();
  async function act(work: (api: Api) => Promise<unknown>): Promise<void> {
    try {
      await work(api);
      setError(undefined);
    } catch (thrown) {
      setError(messageOf(thrown));
    }
  }
  return [act, error];
}

/** A form's `onSubmit`, which hands over a reader of its fields. */
export function submitting(handle: (field: (name: string) => string) => void) {
  return (event: TargetedEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const fields = new FormData(event.currentTarget);
    handle((name) => String(fields.get(name) ?? ''));
  };
}

/** A `ref` that moves the focus to its element when that appears. */
export const takeFocus = (element: HTMLElement | null): void => element?.focus();
