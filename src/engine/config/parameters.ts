import { clients } from './topics/clients.ts';
import { cluster } from './topics/cluster.ts';
import { encodings } from './topics/encodings.ts';
import { eviction } from './topics/eviction.ts';
import { filters } from './topics/filters.ts';
import { general } from './topics/general.ts';
import { internals } from './topics/internals.ts';
import { modules } from './topics/modules.ts';
import { network } from './topics/network.ts';
import { observation } from './topics/observation.ts';
import { persistence } from './topics/persistence.ts';
import { replication } from './topics/replication.ts';
import { scripting } from './topics/scripting.ts';
import { search } from './topics/search.ts';
import { security } from './topics/security.ts';
import { timeSeries } from './topics/time-series.ts';
import { valkey } from './topics/valkey.ts';

/** The parameters by topic, in the order of the manual. */
export const TOPICS = {
  network,
  clients,
  general,
  eviction,
  encodings,
  observation,
  scripting,
  persistence,
  security,
  modules: { ...modules, ...search, ...filters, ...timeSeries },
  replication,
  cluster,
  valkey,
  internals,
};

/** Every parameter. The one table behind flags, files and CONFIG. */
export const PARAMETERS = {
  ...network,
  ...clients,
  ...general,
  ...eviction,
  ...encodings,
  ...observation,
  ...scripting,
  ...persistence,
  ...security,
  ...modules,
  ...search,
  ...filters,
  ...timeSeries,
  ...replication,
  ...cluster,
  ...valkey,
  ...internals,
};
