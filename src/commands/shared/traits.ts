import type { Call } from '../../engine/call.ts';
import { type DataTraits, LATEST_DATA_TRAITS } from '../../engine/dialects/data-traits.ts';

/** The emulated release's traits. A command from a log or a primary may be any release's, and gets the specification's. */
export const traitsOf = ({ client, engine }: Call): DataTraits =>
  client.replays ? LATEST_DATA_TRAITS : engine.dialect.traits;
