import type { CommandFamily } from '../../engine/definition.ts';
import type { Engine } from '../../engine/engine.ts';
import { Loading } from '../../persistence/loading.ts';
import { Startup } from '../../persistence/startup.ts';

function install(engine: Engine): void {
  engine.service(Startup).install();
  engine.info.add('Persistence', () => engine.service(Loading).infoFields());
}

export const snapshotsFamilies: CommandFamily[] = [{ group: 'server', commands: [], install }];
