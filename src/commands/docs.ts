import type { CommandDefinition } from '../engine/definition.ts';
import { aclDocs } from './acl/docs.ts';
import { appendOnlyDocs } from './append-only/docs.ts';
import { bitmapDocs } from './bitmap/docs.ts';
import { clusterDocs } from './cluster/docs.ts';
import { configDocs } from './config/docs.ts';
import { connectionDocs } from './connection/docs.ts';
import { controlDocs } from './control/docs.ts';
import { geoDocs } from './geo/docs.ts';
import { hashDocs } from './hash/docs.ts';
import { hyperloglogDocs } from './hyperloglog/docs.ts';
import { keysDocs } from './keys/docs.ts';
import { listDocs } from './list/docs.ts';
import { observationDocs } from './observation/docs.ts';
import { pubsubDocs } from './pubsub/docs.ts';
import { replicationDocs } from './replication/docs.ts';
import { scriptingDocs } from './scripting/docs.ts';
import { serverDocs } from './server/docs.ts';
import { setDocs } from './set/docs.ts';
import type { CommandDocs } from './shared/docs-entry.ts';
import { snapshotsDocs } from './snapshots/docs.ts';
import { sortDocs } from './sort/docs.ts';
import { sortedSetDocs } from './sorted-set/docs.ts';
import { streamDocs } from './stream/docs.ts';
import { stringDocs } from './string/docs.ts';
import { trackingDocs } from './tracking/docs.ts';
import { transactionsDocs } from './transactions/docs.ts';

const FAMILY_DOCS = [
  ...[aclDocs, appendOnlyDocs, bitmapDocs, clusterDocs, configDocs, connectionDocs, geoDocs, hashDocs],
  ...[hyperloglogDocs, keysDocs, listDocs, observationDocs, pubsubDocs, replicationDocs, scriptingDocs, serverDocs],
  ...[
    setDocs,
    snapshotsDocs,
    sortDocs,
    sortedSetDocs,
    streamDocs,
    stringDocs,
    trackingDocs,
    transactionsDocs,
    controlDocs,
  ],
];

/** The complexity, history and deprecation of every command. It is built on request, so that a start pays nothing. */
export class DocsIndex {
  private readonly byName = new Map(
    FAMILY_DOCS.flatMap((entries) => entries()).flatMap((entry) =>
      entry.commands.map((name) => [name, entry] as const),
    ),
  );

  of({ name, run }: CommandDefinition): CommandDocs | undefined {
    if (!run) return { complexity: 'Depends on the subcommand.' };
    if (name.endsWith(' HELP')) return { complexity: 'O(N log N) for N subcommands.' };
    return this.byName.get(name);
  }
}
