import type { ReleaseTable } from './dialect.ts';

export const valkey81: ReleaseTable = {
  product: 'valkey',
  version: '8.1.1',
  redisVersion: '7.2.4',
};
