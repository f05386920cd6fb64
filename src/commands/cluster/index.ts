import type { CommandFamily } from '../../engine/definition.ts';

export const clusterFamilies: CommandFamily[] = [];
