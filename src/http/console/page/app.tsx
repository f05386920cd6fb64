import { useMemo, useRef, useState } from 'preact/hooks';
import { Api } from './api.ts';
import { ThemeContext, useFragment, useShortcuts, useTheme, useToken } from './browser.ts';
import { ChartsView } from './charts/charts-view.tsx';
import { useServerInfo } from './charts/server-info.ts';
import { CommandLineView } from './command-line/command-line-view.tsx';
import { ControlView } from './control/control-view.tsx';
import { Header, VIEWS, type ViewId } from './header.tsx';
import { ApiContext, OnShow } from './hooks.ts';
import { KeysView } from './keys/keys-view.tsx';
import { LiveView } from './live/live-view.tsx';
import { Login } from './login.tsx';

function Console({ onSelectDb, onToggleTheme }: { onSelectDb(db: number): void; onToggleTheme(): void }) {
  const fragment = useFragment();
  const current = VIEWS.find(({ id }) => `#${id}` === fragment) ?? VIEWS[0];
  const server = useServerInfo();
  const main = useRef<HTMLElement>(null);

  useShortcuts((key) => {
    const view = VIEWS[Number(key) - 1];
    if (view) location.hash = view.id;
    if (key === '/') main.current?.querySelector<HTMLElement>(':scope > :not([hidden]) [data-main-field]')?.focus();
    return view !== undefined || key === '/';
  });

  /** Escape in an empty filter or prompt gives the single keys back. */
  function leaveField({ key, target }: KeyboardEvent): void {
    if (key === 'Escape' && target instanceof HTMLInputElement && target.matches('[data-main-field]') && !target.value)
      target.blur();
  }

  const views = {
    keys: <KeysView />,
    live: <LiveView />,
    charts: <ChartsView server={server} />,
    'command-line': <CommandLineView onSelectDb={onSelectDb} />,
    control: <ControlView />,
  } satisfies Record<ViewId, unknown>;

  return (
    <>
      <Header current={current.id} server={server} onSelectDb={onSelectDb} onToggleTheme={onToggleTheme} />
      <main ref={main} onKeyDown={leaveField}>
        {VIEWS.map(({ id, title }) => (
          <section key={id} class={`view ${id}`} aria-label={title} hidden={id !== current.id}>
            <OnShow.Provider value={id === current.id}>{views[id]}</OnShow.Provider>
          </section>
        ))}
      </main>
    </>
  );
}

export function App() {
  const [token, setToken] = useToken();
  const [refusedToken, setRefusedToken] = useState<string>();
  const [theme, toggleTheme] = useTheme();
  const [db, setDb] = useState(0);
  const api = useMemo(() => new Api(token, db, () => setRefusedToken(token)), [token, db]);

  function tryToken(given: string): void {
    setRefusedToken(undefined);
    setToken(given);
  }

  if (token === '' || token === refusedToken) return <Login wasRefused={token !== ''} onToken={tryToken} />;
  return (
    <ApiContext.Provider value={api}>
      <ThemeContext.Provider value={theme}>
        <Console onSelectDb={setDb} onToggleTheme={toggleTheme} />
      </ThemeContext.Provider>
    </ApiContext.Provider>
  );
}
