import type { CommandFamily } from '../../engine/definition.ts';
import type { Engine } from '../../engine/engine.ts';
import { AppendOnlyLog } from '../../persistence/aof/append-only-log.ts';
import { loadAof } from './debug.ts';
import { appendOnlyDocs } from './docs.ts';
import { bgrewriteaof } from './rewrite.ts';

function install(engine: Engine): void {
  engine.service(AppendOnlyLog).install();
}

export const appendOnlyFamilies: CommandFamily[] = [
  { group: 'server', docs: appendOnlyDocs, commands: [bgrewriteaof], debugActions: [loadAof], install },
];
