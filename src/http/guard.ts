// Who may use the port. A page in the developer's browser can send requests to loopback, and by rebinding its own DNS
// name it can even read the answers. So the token is never optional, and Host and Origin are checked before it.

import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { loadCrypto } from '../base/built-ins.ts';
import { ConfigurationError } from '../base/errors.ts';
import { AccessControl } from '../engine/acl/access-control.ts';
import { HttpToken } from '../engine/acl/http-token.ts';
import type { Account } from '../engine/acl/users.ts';
import { bytesOfText } from '../engine/config/encoding.ts';
import type { Engine } from '../engine/engine.ts';
import { Refusal } from './refusal.ts';

const HOST = /^(?:\[([0-9a-f:.]+)\]|([\w.-]+?)\.?)(?::\d{1,5})?$/;
const BEARER = /^Bearer +/i;
const NEEDS_TOKEN = 'a password protects this server, so the HTTP port needs an http-token of your own';
const PROTECTED_MODE =
  'DENIED Respite is running in protected mode: the default user has no password, so only clients on the same host ' +
  'are served. Set a password with --requirepass, or start with --protected-mode no if the network is trusted.';

const unauthorized = (message: string): Refusal => new Refusal(401, message, { 'WWW-Authenticate': 'Bearer' });

export class Guard {
  private readonly access: AccessControl;
  private readonly token: HttpToken;
  private readonly expected: Buffer;
  /** What a request shows, cut or padded to the token's length. */
  private readonly shown: Buffer;
  private readonly timingSafeEqual = loadCrypto().timingSafeEqual;
  private readonly userName: string;
  /** The latest Host that passed. */
  private knownHost: string | undefined = undefined;

  /** Throws a ConfigurationError if no request could ever be served. */
  constructor(private readonly engine: Engine) {
    this.access = engine.service(AccessControl);
    this.token = engine.service(HttpToken);
    this.expected = Buffer.from(this.token.value, 'latin1');
    this.shown = Buffer.alloc(this.expected.length);
    this.userName = bytesOfText(engine.config.values['http-user']);
    const account = this.access.users.find(this.userName);
    if (!account) throw new ConfigurationError(`http-user: there is no user '${engine.config.values['http-user']}'`);
    if (this.isLockedOutOf(account)) throw new ConfigurationError(NEEDS_TOKEN);
  }

  /** Whether the token still stands for a user. That can change while the server runs. */
  get isOpen(): boolean {
    const account = this.access.users.find(this.userName);
    return account?.user.isOn === true && !this.isLockedOutOf(account);
  }

  /** The checks for every request, also for the console's page. */
  checkSource({ host = '', origin }: IncomingHttpHeaders, local: boolean): void {
    const { config, requiresLogin } = this.engine;
    if (!local && config.values['protected-mode'] && !requiresLogin) throw new Refusal(403, PROTECTED_MODE);
    if (host !== this.knownHost && !this.isOwnHost(host))
      throw new Refusal(403, 'DENIED the Host header does not name this server: add the name to http-hosts');
    this.knownHost = host;
    // HTTPS is for a proxy in front, which passes Host on.
    if (origin !== undefined && origin !== `http://${host}` && origin !== `https://${host}`)
      throw new Refusal(403, 'DENIED a page from another origin may not use this port');
  }

  /** Returns the account that the request acts as. */
  checkToken({ authorization }: IncomingHttpHeaders, inUrl: string | undefined): Account {
    const token = authorization && BEARER.test(authorization) ? authorization.replace(BEARER, '') : inUrl;
    if (token === undefined || !this.matches(token)) {
      this.access.denials.counts.auth++;
      throw unauthorized('WRONGPASS invalid or missing auth token');
    }
    const account = this.access.users.find(this.userName);
    if (!account?.user.isOn) throw unauthorized('WRONGPASS the user of this token is disabled or deleted');
    if (this.isLockedOutOf(account)) throw unauthorized(`NOAUTH ${NEEDS_TOKEN}`);
    return account;
  }

  /** Nobody decided that a token which the server made up may stand in for a password. */
  private isLockedOutOf({ user }: Account): boolean {
    return !this.token.isGiven && (user.needsPassword || this.engine.requiresLogin);
  }

  /** The time that it takes does not depend on how much of the token is right. */
  private matches(token: string): boolean {
    const { shown, expected } = this;
    shown.fill(0, shown.write(token, 'latin1'));
    return this.timingSafeEqual(shown, expected) && token.length === expected.length;
  }

  /** No stranger's DNS decides where an address or a name under `localhost` leads. */
  private isOwnHost(host: string): boolean {
    const [, bracketed, plain] = HOST.exec(host.toLowerCase()) ?? [];
    const name = bracketed ?? plain ?? '';
    if (isIP(name) !== 0 || name === 'localhost' || name.endsWith('.localhost')) return true;
    const { bind, 'http-hosts': hosts } = this.engine.config.values;
    return [...bind, ...hosts].some((own) => own.replace(/^-/, '').toLowerCase() === name);
  }
}
