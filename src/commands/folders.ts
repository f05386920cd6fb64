import type { CommandFolder } from '../engine/definition.ts';
import * as lazyControl from './control/index.ts';
import { FAMILIES_BY_FOLDER } from './index.ts';
import { COMMAND_NAMES } from './names.ts';

/** Redis's own commands. */
export const FOLDERS: readonly CommandFolder[] = FAMILIES_BY_FOLDER.map((families, at) => ({
  names: COMMAND_NAMES[at],
  families,
}));

export const CONTROL_FOLDER: CommandFolder = { names: ['RESPITE'], families: () => [lazyControl.controlFamily] };
