import { getSystemErrorMap } from 'node:util';
import { messageOf } from '../../base/errors.ts';

/** The cause of a failed system call alone, such as `permission denied`. */
export const systemMessageOf = (error: unknown): string =>
  getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1] ?? messageOf(error);
