import type { Args } from '../../resp/args.ts';
import type { Command } from '../command.ts';
import type { CommandTable } from '../command-table.ts';
import { CommandRules } from './command-rules.ts';
import { DatabaseRules, type DatabaseScope } from './database-rules.ts';
import { Patterns, READ, WRITE } from './patterns.ts';
import { lowerCase, ruleSyntaxError } from './rule-error.ts';

/** What the meaning of a rule depends on. */
export interface RuleContext {
  readonly commands: CommandTable;
  /** `acl-pubsub-default`. */
  readonly allChannels: boolean;
  /** Whether the release has rules for databases. */
  readonly hasDatabaseRules: boolean;
}

export interface Denial {
  readonly reason: 'database' | 'command' | 'key' | 'channel';
  /** The word of the request that is refused. */
  readonly index: number;
}

/** Leaving a channel needs no permission. */
const CHANNEL_ARGUMENTS: ReadonlyMap<string, 'first' | 'all' | 'patterns'> = new Map([
  ['publish', 'first'],
  ['spublish', 'first'],
  ['subscribe', 'all'],
  ['ssubscribe', 'all'],
  ['psubscribe', 'patterns'],
]);

const WRITING_FLAGS = ['insert', 'update', 'delete'];

const accessOf = (flags: readonly string[]): number =>
  (flags.includes('access') ? READ : 0) | (flags.some((flag) => WRITING_FLAGS.includes(flag)) ? WRITE : 0);

/** Commands, keys and channels that go together. A request must fit one selector as a whole. */
export class Selector {
  constructor(
    readonly commands = new CommandRules(),
    readonly keys = new Patterns('keys'),
    readonly channels = new Patterns('channels'),
    /** Undefined in a release without such rules. */
    public databases: DatabaseRules | undefined = undefined,
  ) {}

  static empty({ allChannels, hasDatabaseRules }: RuleContext): Selector {
    const selector = new Selector();
    selector.channels.reset(allChannels);
    if (hasDatabaseRules) selector.databases = new DatabaseRules();
    return selector;
  }

  get allowsAll(): boolean {
    return this.keys.all && this.channels.all && this.commands.allowsAll && (this.databases?.all ?? true);
  }

  apply(rule: string, { commands }: RuleContext): void {
    const word = lowerCase(rule);
    if (word === 'allkeys' || word === '~*') this.keys.reset(true);
    else if (word === 'resetkeys') this.keys.reset(false);
    else if (word === 'allchannels' || word === '&*') this.channels.reset(true);
    else if (word === 'resetchannels') this.channels.reset(false);
    else if (word === 'allcommands' || word === 'nocommands')
      this.commands.apply(word === 'allcommands', '@all', commands);
    else if (rule[0] === '+' || rule[0] === '-') this.commands.apply(rule[0] === '+', word.slice(1), commands);
    else if (rule[0] === '~') this.keys.add(rule.slice(1));
    else if (rule[0] === '%') this.addLimitedKeys(rule);
    else if (rule[0] === '&') this.channels.add(rule.slice(1));
    else this.setDatabases(word);
  }

  judge(command: Command, args: Args, scope: DatabaseScope): Denial | undefined {
    const index = this.databases?.judge(command, args, scope);
    if (index !== undefined) return { reason: 'database', index };
    if (!this.commands.allows(command, args)) return { reason: 'command', index: 0 };
    // Only `acl_check_cmd` asks about a request of the wrong length, in which keys and channels have no places.
    if (!command.takes(args.count)) return undefined;
    return this.judgeKeys(command, args) ?? this.judgeChannels(command, args);
  }

  describe(): string[] {
    const { keys, channels, databases, commands } = this;
    return [...keys.describe(), ...(channels.all ? [] : ['resetchannels']), ...channels.describe()].concat(
      databases ? databases.list || 'resetdbs' : [],
      commands.describe(),
    );
  }

  copy(): Selector {
    return new Selector(this.commands.copy(), this.keys.copy(), this.channels.copy(), this.databases);
  }

  private setDatabases(rule: string): void {
    const databases = this.databases && DatabaseRules.parse(rule);
    if (!databases) throw ruleSyntaxError();
    this.databases = databases;
  }

  private addLimitedKeys(rule: string): void {
    this.keys.expectRoom();
    const [, letters, pattern = ''] = /^%([rw]+)(?:~(.*))?$/is.exec(rule) ?? [];
    if (letters === undefined) throw ruleSyntaxError();
    this.keys.add(pattern, (/r/i.test(letters) ? READ : 0) | (/w/i.test(letters) ? WRITE : 0));
  }

  /** A request that does not hold the keys it announces passes: its command refuses it. */
  private judgeKeys(command: Command, args: Args): Denial | undefined {
    if (this.keys.all) return undefined;
    for (const { index, flags } of command.keysOf(args) ?? []) {
      if (flags.includes('not_key')) continue;
      if (!this.keys.match(args.at(index).toString(), accessOf(flags))) return { reason: 'key', index };
    }
    return undefined;
  }

  private judgeChannels(command: Command, args: Args): Denial | undefined {
    const { channels } = this;
    const kind = channels.all ? undefined : CHANNEL_ARGUMENTS.get(command.name);
    if (!kind) return undefined;
    for (let index = 1; index < (kind === 'first' ? 2 : args.count); index++) {
      const name = args.at(index).toString();
      if (!(kind === 'patterns' ? channels.include(name) : channels.match(name))) return { reason: 'channel', index };
    }
    return undefined;
  }
}
