import { MigrationLinks } from '../../cluster/migration-links.ts';
import type { CommandFamily } from '../../engine/definition.ts';
import type { Engine } from '../../engine/engine.ts';
import { Loading } from '../../persistence/loading.ts';
import { Saver } from '../../persistence/saver.ts';
import { Startup } from '../../persistence/startup.ts';
import { reloadActions } from './debug.ts';
import { digestActions } from './digest.ts';
import { snapshotsDocs } from './docs.ts';
import { dump, restore, restoreAsking } from './dump-restore.ts';
import { functionCommands } from './functions.ts';
import { migrate } from './migrate.ts';
import { savingCommands } from './saving.ts';

function install(engine: Engine): void {
  engine.service(Startup).install();
  engine.service(Saver).install();
  engine.info.add('Persistence', () => engine.service(Loading).infoFields());
  engine.info.add('Stats', () => ({ migrate_cached_sockets: engine.service(MigrationLinks).size }));
}

export const snapshotsFamilies: CommandFamily[] = [
  {
    group: 'server',
    docs: snapshotsDocs,
    commands: [...savingCommands, restoreAsking],
    debugActions: [...reloadActions, ...digestActions],
    install,
  },
  { group: 'generic', docs: snapshotsDocs, commands: [dump, restore, migrate] },
  { group: 'scripting', docs: snapshotsDocs, commands: functionCommands },
];
