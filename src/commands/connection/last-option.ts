import type { Call } from '../../engine/call.ts';
import { subcommandSyntaxError } from '../shared/container.ts';

/** Whether the one option that may end a request follows. If more words do, Redis refuses them and Valkey reads none. */
export function hasOneOption({ args, engine }: Call): boolean {
  if (args.remaining > 1 && engine.dialect.traits.refusesSurplusClientOptions) throw subcommandSyntaxError(args);
  return args.remaining === 1;
}
