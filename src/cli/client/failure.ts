import { getSystemErrorMap } from 'node:util';
import { messageOf, RespiteError } from '../../base/errors.ts';

/** Its message is text, and is printed to standard error as it stands. */
export class Failure extends RespiteError {}

/** There is no connection, or no longer one. */
export class ConnectionFailure extends Failure {}

/** A system's error in the words of the C library, such as `Connection refused`. */
export function reasonOf(error: unknown): string {
  // Node tries each address of a name, and reports them all.
  if (error instanceof AggregateError) return reasonOf(error.errors[0]);
  const { errno = 0, syscall, reason } = error as NodeJS.ErrnoException & { reason?: string };
  if (syscall === 'getaddrinfo') return 'Name or service not known';
  const text = getSystemErrorMap().get(errno)?.[1] ?? reason ?? messageOf(error);
  return text.charAt(0).toUpperCase() + text.slice(1);
}
