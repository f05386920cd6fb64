import { restOf } from '../embedded/address.ts';
import { HttpToken } from '../engine/acl/http-token.ts';
import type { Engine } from '../engine/engine.ts';

/**
 * The line that tells whoever started the server where its console is, or nothing. It is not for the log file. A random
 * token stands in the fragment, which a browser sends to no server. One that the operator chose is never printed.
 */
export function consoleNotice(engine: Engine): string {
  const rest = restOf(engine);
  if (!rest) return '';
  const fragment = engine.service(HttpToken).isGiven ? '' : `#token=${rest.token}`;
  return `The console is at ${rest.url}/console${fragment}\n`;
}
