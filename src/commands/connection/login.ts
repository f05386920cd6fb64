import { ReplyError } from '../../base/errors.ts';
import { AccessControl } from '../../engine/acl/access-control.ts';
import { DEFAULT_USER } from '../../engine/acl/user.ts';
import type { Call } from '../../engine/call.ts';

export interface Credentials {
  /** Absent in `AUTH password`, which means the default user. */
  readonly username?: string;
  readonly password: string;
}

export const userExists = ({ engine }: Call, username: string): boolean =>
  engine.service(AccessControl).users.find(username) !== undefined;

/** Logs the caller in, or throws. */
export function logIn(call: Call, { username, password }: Credentials): void {
  const access = call.engine.service(AccessControl);
  if (username === undefined && !access.users.default.user.needsPassword) {
    throw new ReplyError(
      'ERR AUTH <password> called without any password configured for the default user. ' +
        'Are you sure your configuration is correct?',
    );
  }
  if (!access.logIn(call, username ?? DEFAULT_USER, password))
    throw new ReplyError('WRONGPASS invalid username-password pair or user is disabled.');
}
