// What the page keeps in the browser: the token, the view in the address, and the theme.
import { createContext } from 'preact';
import { useEffect, useLayoutEffect, useState } from 'preact/hooks';

const TOKEN = 'respite-token';
const THEME = 'respite-theme';

export type Theme = 'light' | 'dark';
export const ThemeContext = createContext<Theme>('light');

/** A browser that blocks storage throws at the mere name. The page then works until it is reloaded. */
function stored(area: 'sessionStorage' | 'localStorage'): Storage | undefined {
  try {
    return window[area];
  } catch {
    return undefined;
  }
}

function useEvent(target: EventTarget, name: string, listener: () => void): void {
  useLayoutEffect(() => {
    target.addEventListener(name, listener);
    return () => target.removeEventListener(name, listener);
  }, []);
}

/** A fragment is sent to no server. It is removed at once, so that the token is not on the screen or in a bookmark. */
function takeTokenFromAddress(): string | undefined {
  if (!location.hash.startsWith('#token=')) return undefined;
  const token = new URLSearchParams(location.hash.slice(1).replaceAll('+', '%2B')).get('token');
  history.replaceState(null, '', location.pathname);
  return token ?? undefined;
}

/** The token is empty while it is unknown. */
export function useToken(): [token: string, setToken: (token: string) => void] {
  const [token, setToken] = useState(() => takeTokenFromAddress() ?? stored('sessionStorage')?.getItem(TOKEN) ?? '');
  // Pasting a restarted server's address into the same tab changes only the fragment.
  useEvent(window, 'hashchange', () => {
    const given = takeTokenFromAddress();
    if (given !== undefined) setToken(given);
  });
  useLayoutEffect(() => stored('sessionStorage')?.setItem(TOKEN, token), [token]);
  return [token, setToken];
}

export function useFragment(): string {
  const [fragment, setFragment] = useState(location.hash);
  useEvent(window, 'hashchange', () => setFragment(location.hash));
  return fragment;
}

/** It follows the system until the user chooses the other one. */
export function useTheme(): [theme: Theme, toggle: () => void] {
  const [query] = useState(() => matchMedia('(prefers-color-scheme: dark)'));
  const [systemIsDark, setSystemIsDark] = useState(query.matches);
  const [chosen, setChosen] = useState(() => stored('localStorage')?.getItem(THEME) ?? '');
  const isDark = chosen ? chosen === 'dark' : systemIsDark;
  const [theme, other] = isDark ? (['dark', 'light'] as const) : (['light', 'dark'] as const);
  useEvent(query, 'change', () => setSystemIsDark(query.matches));
  useEffect(() => stored('localStorage')?.setItem(THEME, chosen), [chosen]);
  useLayoutEffect(() => document.documentElement.setAttribute('data-theme', theme), [theme]);
  return [theme, () => setChosen(isDark === systemIsDark ? other : '')];
}

/** Hears single keys that are pressed outside a field. The handler returns whether the key was its own. */
export function useShortcuts(handle: (key: string) => boolean): void {
  useLayoutEffect(() => {
    function listener(event: KeyboardEvent): void {
      const isTyping = event.target instanceof Element && event.target.matches('input, textarea, select');
      if (!isTyping && !event.ctrlKey && !event.metaKey && !event.altKey && handle(event.key)) event.preventDefault();
    }
    addEventListener('keydown', listener);
    return () => removeEventListener('keydown', listener);
  });
}
