import { ReplyError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';

export interface Credentials {
  /** Absent in `AUTH password`, which means the default user. */
  readonly username?: string;
  readonly password: string;
}

export const userExists = (_call: Call, username: string): boolean => username === 'default';

/** Logs the caller in, or throws. The one user is `default`, and it takes any password. */
export function logIn(call: Call, { username }: Credentials): void {
  if (username === undefined) {
    throw new ReplyError(
      'ERR AUTH <password> called without any password configured for the default user. ' +
        'Are you sure your configuration is correct?',
    );
  }
  if (!userExists(call, username))
    throw new ReplyError('WRONGPASS invalid username-password pair or user is disabled.');
  call.client.loggedIn = true;
}
