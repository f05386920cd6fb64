import type { CommandFlag } from '../../engine/definition.ts';

export const FOR_ANYONE: readonly CommandFlag[] = ['noscript', 'loading', 'stale'];
export const FOR_ADMINS: readonly CommandFlag[] = ['admin', ...FOR_ANYONE];
export const ON_ALL_NODES = ['request_policy:all_nodes', 'response_policy:all_succeeded'];
