import { restOf } from '../embedded/address.ts';
import { HttpToken } from '../engine/acl/http-token.ts';
import type { Engine } from '../engine/engine.ts';

/** The token stands in the fragment, which a browser sends to no server. One that the operator chose is not printed. */
export function announceConsole(engine: Engine): void {
  const rest = restOf(engine);
  if (!rest) return;
  const fragment = engine.service(HttpToken).isGiven ? '' : `#token=${rest.token}`;
  console.log(`The console is at ${rest.url}/console${fragment}`);
}
