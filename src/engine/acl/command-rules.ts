import type { Args } from '../../resp/args.ts';
import type { Command } from '../command.ts';
import type { CommandTable } from '../command-table.ts';
import { isForeignCategory, isForeignCommand, isForeignContainer } from './foreign-names.ts';
import { hasSeparator, lowerCase, RuleError, ruleSyntaxError } from './rule-error.ts';

const UNKNOWN_NAME = 'Unknown command or category name in ACL';

/** A rule with such a name is kept, and has no effect. That would be wrong if the request could reach a command here. */
function namesAbsentCommand(name: string, table: CommandTable): boolean {
  const reached = table.original(name.split('|', 1)[0]);
  return (!reached || reached.subcommands !== undefined) && isForeignCommand(name);
}

/** Which commands a selector allows, and the rules that led there. */
export class CommandRules {
  /** What holds for a command that no later rule has touched. */
  private byDefault = false;
  private verdicts = new Map<Command, boolean>();
  /** In lower case. They let a forbidden command through, as `+select|0` does. */
  private firstArguments = new Map<Command, readonly string[]>();
  private rules: readonly string[] = [];

  get allowsAll(): boolean {
    return this.byDefault && ![...this.verdicts.values()].includes(false);
  }

  allows(command: Command, args: Args): boolean {
    if ((this.verdicts.get(command) ?? this.byDefault) || command.has('no_auth')) return true;
    const allowed = this.firstArguments.get(command);
    return allowed !== undefined && args.count > 1 && allowed.includes(lowerCase(args.at(1).toString()));
  }

  /** `name` is in lower case: a command, `@category`, `container|subcommand` or `command|first-argument`. */
  apply(allow: boolean, name: string, table: CommandTable): void {
    if (name === '@all') return this.reset(allow);
    const command = table.original(name);
    if (command) this.set(command, allow);
    else if (name.startsWith('@')) this.setCategory(name.slice(1), allow, table);
    else if (!namesAbsentCommand(name, table)) this.allowFirstArgument(allow, name, table);
    const isOverruled = (rule: string): boolean => `${rule}|`.startsWith(`${name}|`, 1);
    this.rules = [...this.rules.filter((rule) => !isOverruled(rule)), `${allow ? '+' : '-'}${name}`];
  }

  describe(): string[] {
    return [this.byDefault ? '+@all' : '-@all', ...this.rules];
  }

  copy(): CommandRules {
    const copy = Object.assign(new CommandRules(), this);
    copy.verdicts = new Map(this.verdicts);
    copy.firstArguments = new Map(this.firstArguments);
    return copy;
  }

  private reset(allow: boolean): void {
    this.byDefault = allow;
    this.verdicts.clear();
    this.firstArguments.clear();
    this.rules = [];
  }

  private set(command: Command, allow: boolean): void {
    this.verdicts.set(command, allow);
    this.firstArguments.delete(command);
    for (const subcommand of command.subcommands?.values() ?? []) this.verdicts.set(subcommand, allow);
  }

  private setCategory(name: string, allow: boolean, table: CommandTable): void {
    const category = table.groups.categories.find((each) => each === name);
    if (!category && isForeignCategory(name)) return;
    if (!category) throw new RuleError(UNKNOWN_NAME);
    for (const command of table.all()) if (command.categories.includes(category)) this.set(command, allow);
  }

  private allowFirstArgument(allow: boolean, name: string, table: CommandTable): void {
    const bar = name.lastIndexOf('|');
    if (!allow || bar < 0) throw new RuleError(UNKNOWN_NAME);
    const [commandName, argument] = [name.slice(0, bar), name.slice(bar + 1)];
    const command = table.original(commandName);
    if (!command && !isForeignCommand(commandName)) throw new RuleError(UNKNOWN_NAME);
    if (commandName.includes('|')) throw new RuleError('Allowing first-arg of a subcommand is not supported');
    if (argument === '') throw ruleSyntaxError();
    if (command ? command.subcommands : isForeignContainer(commandName)) throw new RuleError(UNKNOWN_NAME);
    if (hasSeparator(argument)) throw ruleSyntaxError();
    if (!command) return;
    const allowed = this.firstArguments.get(command) ?? [];
    if (!allowed.includes(argument)) this.firstArguments.set(command, [...allowed, argument]);
  }
}
