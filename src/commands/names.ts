import { folderOf } from '../engine/definition.ts';
import { FAMILIES_BY_FOLDER } from './index.ts';

/**
 * The names of each folder's commands. This loads every folder, so it runs only in the repository: the build replaces
 * this file with its result (`scripts/build/precomputed.ts`).
 */
export const COMMAND_NAMES = FAMILIES_BY_FOLDER.map((families) => folderOf(families()).names);
