import { ConfigurationError } from '../../base/errors.ts';
import { Hook } from '../../base/hook.ts';
import { bytesOfText } from '../config/encoding.ts';
import { DATABASE_RULES } from '../dialects/valkey-features.ts';
import type { Engine } from '../engine.ts';
import { readAclFile, readUserLines, setUserLines, writeAclFile } from './declarations.ts';
import type { RuleContext } from './selector.ts';
import { DEFAULT_USER, User } from './user.ts';

/** What a connection is logged in to. It outlasts changes of the user's rules. */
export interface Account {
  user: User;
}

const EVERYTHING = ['on', '~*', '&*', '+@all'];

const passwordRules = (password: string): string[] =>
  password === '' ? ['nopass'] : ['resetpass', `>${bytesOfText(password)}`];

/** One server's users, from its configuration, its ACL file and its commands. */
export class Users {
  readonly default: Account;
  /** These accounts have new rules, or are gone. */
  readonly changed = new Hook<[accounts: ReadonlySet<Account>]>();
  private readonly accounts = new Map<string, Account>();

  constructor(private readonly engine: Engine) {
    this.default = { user: this.undeclaredDefault() };
    this.accounts.set(DEFAULT_USER, this.default);
  }

  /** Takes the users that the configuration names, and follows `requirepass` from then on. */
  configure(): void {
    const { config } = this.engine;
    if (config.values.aclfile === '') this.replaceAll(readUserLines(config, this.context));
    else if (config.values.user.length === 0) this.load();
    else
      throw new ConfigurationError(`${config.placeOf('user', 0)}: users belong either here or in aclfile, not in both`);
    let password = config.values.requirepass;
    config.onChange(['requirepass'], () => {
      if (config.values.requirepass === password) return;
      this.edit(DEFAULT_USER, passwordRules(config.values.requirepass));
      password = config.values.requirepass;
    });
  }

  find(name: string): Account | undefined {
    return this.accounts.get(name);
  }

  /** By name. */
  all(): User[] {
    return Array.from(this.accounts.values(), ({ user }) => user).sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  get anyRestricted(): boolean {
    for (const { user } of this.accounts.values()) if (user.isRestricted) return true;
    return false;
  }

  /** Makes the user if need be. Applies all of the rules or, with a RuleError, none. */
  edit(name: string, rules: readonly string[]): void {
    const { context } = this;
    const user = (this.find(name)?.user ?? new User(name, context)).withRules(rules, context);
    this.changed.run(new Set([this.store(user)]));
  }

  /** Returns how many there were. The default user must not be among them. */
  remove(names: readonly string[]): number {
    const removed = new Set(names.flatMap((name) => this.find(name) ?? []));
    for (const name of names) this.accounts.delete(name);
    this.changed.run(removed);
    return removed.size;
  }

  /** Replaces all users with those of `aclfile`, unless it has a fault. */
  load(): void {
    const declared = readAclFile(this.path, this.context);
    if (declared.length === 0) this.engine.logger.warning(`${this.path} declares no user`);
    this.replaceAll(declared);
  }

  save(): void {
    writeAclFile(this.path, this.all());
  }

  /** Brings the `user` lines up to date for CONFIG REWRITE. A default user that follows from `requirepass` needs none. */
  declareInConfig(): void {
    const { config } = this.engine;
    if (config.values.aclfile !== '') return;
    const wasDeclared = config.values.user.some(([name]) => name === DEFAULT_USER);
    const implied = wasDeclared ? undefined : this.undeclaredDefault().line;
    setUserLines(
      config,
      this.all().filter(({ line }) => line !== implied),
    );
  }

  private get path(): string {
    const { config } = this.engine;
    return config.resolvePath(config.values.aclfile);
  }

  private get context(): RuleContext {
    const { commands, config, dialect } = this.engine;
    return {
      commands,
      hasDatabaseRules: dialect.has(DATABASE_RULES),
      allChannels: config.values['acl-pubsub-default'] === 'allchannels',
    };
  }

  private undeclaredDefault(): User {
    const { context } = this;
    const rules = [...EVERYTHING, ...passwordRules(this.engine.config.values.requirepass)];
    return new User(DEFAULT_USER, context).withRules(rules, context);
  }

  private store(user: User): Account {
    const account = this.find(user.name) ?? { user };
    account.user = user;
    this.accounts.set(user.name, account);
    return account;
  }

  private replaceAll(declared: readonly User[]): void {
    const before = new Set(this.accounts.values());
    const kept = new Set([this.undeclaredDefault(), ...declared].map((user) => this.store(user)));
    for (const account of before) if (!kept.has(account)) this.accounts.delete(account.user.name);
    this.changed.run(before);
  }
}
