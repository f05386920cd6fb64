import { MODULES } from '../../src/commands/modules.ts';

const contents = MODULES.map((module) => module.load());

export const MODULE_TYPES = contents.flatMap(({ types }) => types);
export const MODULE_FAMILIES = contents.flatMap(({ families }) => families);
