import { ReplyError } from '../../base/errors.ts';
import type { Call } from '../call.ts';
import type { Client } from '../client.ts';
import type { Engine } from '../engine.ts';
import { type Gate, loginRequired } from '../gates.ts';
import { PubSub } from '../pubsub/pubsub.ts';
import type { DatabaseScope } from './database-rules.ts';
import { DenialLog } from './denial-log.ts';
import { matchesAny } from './passwords.ts';
import { READ } from './patterns.ts';
import type { Denial, Selector } from './selector.ts';
import type { User } from './user.ts';
import { type Account, Users } from './users.ts';

const loginGate: Gate = ({ client, command }) => {
  if (client.loggedIn || command.has('no_auth')) return undefined;
  throw loginRequired();
};

export const commandDenied = (user: User, commandName: string): string =>
  `User ${user.name} has no permissions to run the '${commandName}' command`;

export const scopeOf = ({ db, engine }: Client): DatabaseScope => ({
  selected: db.number,
  count: engine.keyspace.databases.length,
});

function causeOf(reason: Denial['reason'], user: User, commandName: string): string {
  if (reason === 'command') return commandDenied(user, commandName);
  return `No permissions to access ${reason === 'database' ? reason : `a ${reason}`}`;
}

/** The refusal of the permissions gate. EXEC and scripts report it in their own words, for which they need its parts. */
export class PermissionError extends ReplyError {
  constructor(
    readonly reason: Denial['reason'],
    readonly explanation: string,
  ) {
    super(`NOPERM ${explanation}`);
  }
}

/** Who each client is, and what it may do. */
export class AccessControl {
  readonly users: Users;
  readonly denials: DenialLog;
  /**
   * The account that each client logged in to. Closing does not clear it: a script may outlive its caller, and must
   * keep that caller's limits.
   */
  private readonly accounts = new WeakMap<Client, Account>();
  /** Clients that never logged in. They are served only while the default user needs no password. */
  private readonly guests = new WeakSet<Client>();

  constructor(private readonly engine: Engine) {
    this.users = new Users(engine);
    this.denials = new DenialLog(engine);
  }

  install(): void {
    this.denials.install();
    this.users.changed.add((accounts) => {
      this.setGates();
      this.closeOutdated(accounts);
    });
    this.engine.hooks.clientReset.add((client) => {
      this.accounts.delete(client);
      this.guests.delete(client);
    });
  }

  userOf(client: Client): User {
    return this.accountOf(client).user;
  }

  /** Returns whether the password was accepted. A failure leaves the client as it was. */
  logIn({ client, args }: Call, name: string, password: string): boolean {
    const account = this.users.find(name);
    // Hashed for an unknown name too, so that timing does not tell which names exist.
    const matches = matchesAny(password, account?.user.passwordHashes ?? []);
    if (!account?.user.isOn || (account.user.needsPassword && !matches)) {
      this.denials.record(client, 'auth', args.at(0).toString(), name);
      return false;
    }
    this.actAs(client, account);
    return true;
  }

  /** Logs in a client that has proved its right to the account. */
  actAs(client: Client, account: Account): void {
    this.accounts.set(client, account);
    this.guests.delete(client);
    client.loggedIn = true;
  }

  /** Whether the client's user may make this call. Unlike the gate, it adds nothing to ACL LOG. */
  permits({ client, command, args }: Call): boolean {
    return this.restrictedUserOf(client)?.judge(command, args, scopeOf(client)) === undefined;
  }

  /** For a command that reads keys which its request does not name. */
  permitsReadingAnyKey({ client, command, args }: Call): boolean {
    const selectors = this.restrictedUserOf(client)?.selectors;
    return (
      selectors?.some((selector) => selector.keys.include('*') && !selector.judge(command, args, scopeOf(client))) ??
      true
    );
  }

  /** For a command that finds its keys itself. */
  permitsReadingKey({ client }: Call, key: string): boolean {
    return this.restrictedUserOf(client)?.selectors.some(({ keys }) => keys.all || keys.match(key, READ)) ?? true;
  }

  /** For a command that reaches any key which begins with one of the prefixes, as a search index does. */
  permitsKeysUnder({ client, command, args }: Call, prefixes: readonly string[], access: number): boolean {
    const permits = (selector: Selector): boolean =>
      prefixes.every((prefix) => selector.keys.coverAllUnder(prefix, access)) &&
      !selector.judge(command, args, scopeOf(client));
    return this.restrictedUserOf(client)?.selectors.some(permits) ?? true;
  }

  private accountOf(client: Client): Account {
    return this.accounts.get(client.caller ?? client) ?? this.users.default;
  }

  /** The server's own clients have no limits, unless they log in. */
  private restrictedUserOf(client: Client): User | undefined {
    const origin = client.caller ?? client;
    const account =
      this.accounts.get(origin) ?? (origin.link.transport === 'internal' ? undefined : this.users.default);
    return account?.user.isRestricted && !origin.replays ? account.user : undefined;
  }

  private readonly permissionsGate: Gate = ({ client, command, args }) => {
    const user = this.restrictedUserOf(client);
    const denial = user?.judge(command, args, this.scopeOfNext(client));
    if (!user || !denial) return undefined;
    const { reason, index } = denial;
    this.denials.record(client, reason, index === 0 ? command.name : args.at(index).toString(), user.name);
    throw new PermissionError(reason, causeOf(reason, user, command.name));
  };

  /** A request that is being queued will run in the database that the transaction's last SELECT names. */
  private scopeOfNext(client: Client): DatabaseScope {
    const scope = scopeOf(client);
    const isQueuing = this.engine.executor.client !== client;
    return {
      ...scope,
      selected: (isQueuing ? client.transaction?.queued.selectedDatabase : undefined) ?? scope.selected,
    };
  }

  private setGates(): void {
    const { gates, executor } = this.engine;
    const { user } = this.users.default;
    this.requireLogin(user.needsPassword || !user.isOn);
    // A transaction that deletes its own user runs on, within that user's limits.
    const restricts = this.users.anyRestricted || (executor.client && this.restrictedUserOf(executor.client));
    gates.set('permissions', restricts ? this.permissionsGate : undefined);
  }

  private requireLogin(required: boolean): void {
    const { engine, guests } = this;
    if (engine.requiresLogin === required) return;
    engine.requiresLogin = required;
    engine.gates.set('login', required ? loginGate : undefined);
    for (const client of engine.clients.values()) {
      if (!client.loggedIn) guests.add(client);
      if (guests.has(client)) client.loggedIn = !required;
    }
  }

  private closeOutdated(changed: ReadonlySet<Account>): void {
    const { clients, executor } = this.engine;
    for (const client of [...clients.values()]) {
      const account = this.accountOf(client);
      if (!changed.has(account)) continue;
      if (this.users.find(account.user.name) === account && this.mayKeepListening(client)) continue;
      if (client === executor.client) client.link.closeAfterReply();
      else client.link.close();
    }
  }

  private mayKeepListening(client: Client): boolean {
    const user = client.type === 'pubsub' && this.restrictedUserOf(client);
    if (!user) return true;
    const { channel, shard, pattern } = this.engine.service(PubSub).subscriptions;
    const allowed = user.selectors.map(({ channels }) => channels);
    return (
      [...channel.namesOf(client), ...shard.namesOf(client)].every((name) =>
        allowed.some((each) => each.match(name)),
      ) && pattern.namesOf(client).every((name) => allowed.some((each) => each.include(name)))
    );
  }
}
