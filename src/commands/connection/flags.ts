import type { CommandFlag } from '../../engine/definition.ts';

/** For the commands that open, close and reset a connection, which work in every state of the server. */
export const ALWAYS_ALLOWED: readonly CommandFlag[] = ['noscript', 'loading', 'stale', 'fast', 'no_auth', 'allow_busy'];

/** For the subcommands of CLIENT that concern the caller alone. */
export const ABOUT_CALLER: readonly CommandFlag[] = ['noscript', 'loading', 'stale'];

export const ABOUT_OTHERS: readonly CommandFlag[] = ['admin', ...ABOUT_CALLER];
