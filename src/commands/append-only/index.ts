import type { CommandFamily } from '../../engine/definition.ts';
import type { Engine } from '../../engine/engine.ts';
import { AppendOnlyLog } from '../../persistence/aof/append-only-log.ts';
import { DebugActions } from '../shared/debug-actions.ts';
import { loadAof } from './debug.ts';
import { bgrewriteaof } from './rewrite.ts';

function install(engine: Engine): void {
  engine.service(AppendOnlyLog).install();
  engine.service(DebugActions).add(loadAof);
}

export const appendOnlyFamilies: CommandFamily[] = [{ group: 'server', commands: [bgrewriteaof], install }];
