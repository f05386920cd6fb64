import { Command } from './command.ts';
import type { CommandDefinition, CommandFlag } from './definition.ts';
import type { Dialect } from './dialects/dialect.ts';
import type { CommandGroup, CommandGroups } from './groups.ts';
import type { Module } from './modules.ts';

/** A command of a module. Redis derives less for these than for its own, and takes their names as they are given. */
export class ModuleCommand extends Command {
  declare readonly name: string;

  constructor(
    readonly module: Module,
    definition: CommandDefinition,
    group: CommandGroup,
    parent: Command | undefined,
    dialect: Dialect,
    groups: CommandGroups,
  ) {
    super(definition, group, parent, dialect, groups);
    if (module.upperCaseCommands) this.name = this.name.toUpperCase();
  }

  /** It is the same under every release. */
  override get since(): string | undefined {
    const { since } = this.definition;
    return typeof since === 'string' ? since : since.redis;
  }

  override has(flag: CommandFlag): boolean {
    return flag === 'module' || super.has(flag);
  }

  /** Exactly those that it declares: none follows from its flags or its group. */
  override get categories(): readonly string[] {
    const declared: readonly string[] = this.definition.categories ?? [];
    return this.groups.categories.filter((category) => declared.includes(category));
  }
}

export const moduleOf = (command: Command): Module | undefined =>
  command instanceof ModuleCommand ? command.module : undefined;
