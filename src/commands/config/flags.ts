export const ADMIN = ['admin', 'noscript', 'loading', 'stale'] as const;
export const ON_ALL_NODES = ['request_policy:all_nodes', 'response_policy:all_succeeded'] as const;
