import { submitting, takeFocus } from './hooks.ts';
import { Failure } from './ui/parts.tsx';

export function Login({ wasRefused, onToken }: { wasRefused: boolean; onToken(token: string): void }) {
  return (
    <main class="login">
      <form class="card" onSubmit={submitting((field) => onToken(field('token').trim()))}>
        <img src="/console/icon.svg" alt="" width="40" height="40" />
        <h1>Respite console</h1>
        <p>
          Open the address that the server printed at its start, or enter its <code>http-token</code>.
        </p>
        <input
          ref={takeFocus}
          name="token"
          type="password"
          autocomplete="off"
          aria-label="Token"
          placeholder="Token"
          required
        />
        <Failure error={wasRefused ? 'The server refused that token.' : undefined} />
        <button type="submit" class="primary">
          Open
        </button>
      </form>
    </main>
  );
}
