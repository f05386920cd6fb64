import type { Args } from '../resp/args.ts';
import type { DocsEntry } from './command-docs.ts';
import type { Since } from './dialects/dialect.ts';
import type { ForwardCall as Call } from './forward-declarations.ts';
import type { CommandGroup, CoreCategory, GroupFacts, ModuleCategory } from './groups.ts';
import type { KeyDeclaration, KeyPosition } from './key-specs.ts';

/** In the order in which COMMAND INFO lists them; it leaves out those from `may_replicate` on. */
export const COMMAND_FLAGS = [
  ...['write', 'readonly', 'denyoom'],
  // Every command of a module has it, and need not declare it.
  'module',
  ...['admin', 'pubsub', 'noscript', 'blocking', 'loading', 'stale', 'skip_monitor', 'skip_slowlog', 'asking', 'fast'],
  ...['no_auth', 'no_mandatory_keys', 'no_async_loading', 'no_multi', 'allow_busy'],
  // It may write although it is no write command, as PUBLISH and EVAL do.
  'may_replicate',
  // It runs at once between MULTI and EXEC.
  'never_queued',
  // It walks the keyspace. The expired keys that it comes across are logged one by one, not as a transaction.
  'browses',
] as const;
export type CommandFlag = (typeof COMMAND_FLAGS)[number];

/** All that is known about a command. Arity, key positions, ACL categories, COMMAND and the reference follow from it. */
export interface CommandDefinition {
  /** `GET`, or `CLIENT ID` for a subcommand. */
  readonly name: string;
  readonly summary: string;
  /** The releases that have it. */
  readonly since: Since;
  /**
   * The keywords of its syntax that not all of those have. Under such a release `args.accept` does not see the keyword,
   * and COMMAND DOCS leaves it out.
   */
  readonly options?: Readonly<Record<string, Since>>;
  readonly flags?: readonly CommandFlag[];
  /** See `Argument`. */
  readonly syntax?: string;
  /** One for each key argument. */
  readonly keys?: readonly KeyDeclaration[];
  /**
   * In place of the group's category. Those that follow from the flags are added, except for a module's command, which
   * has exactly these.
   */
  readonly categories?: readonly (CoreCategory | ModuleCategory)[];
  readonly tips?: readonly string[];
  /** Only where Redis's differs from what the syntax gives. */
  readonly arity?: number;
  /** Only where the keys or their flags depend on the request in a way that key specs cannot express. */
  findKeys?(args: Args): KeyPosition[] | undefined;
  /** The command's own gate, which a client's request meets before the server's gates. It throws to refuse. */
  gate?(call: Call): void;
  /**
   * Validates before it changes anything, and throws a ReplyError to refuse. The cursor of `args` stands after the name.
   * Absent for a command that only has subcommands.
   */
  run?(call: Call): void;
}

export const command = (definition: CommandDefinition): CommandDefinition => definition;

/** A subcommand of DEBUG. Redis keeps these out of its command table. */
export interface DebugAction {
  /** In upper case. */
  readonly name: string;
  /** DEBUG checks the number of arguments against it. */
  readonly syntax?: string;
  readonly summary: string;
  /** The cursor of `args` stands after the action's name. */
  run(call: Call): void;
}

/** All that a folder of `commands` adds to one group of the command table. */
export interface CommandFamily {
  readonly group: CommandGroup;
  /** For a group that `groups.ts` does not list, such as a new type's. One of its families declares it. */
  readonly newGroup?: GroupFacts;
  readonly commands: readonly CommandDefinition[];
  /** Their complexity and history. It is a function, so that a server builds them only if COMMAND DOCS asks. */
  readonly docs?: () => readonly DocsEntry[];
  readonly debugActions?: readonly DebugAction[];
}

/** A folder of `commands`, as a server knows it before it has loaded it. */
export interface CommandFolder {
  /** The commands that it defines or adds subcommands to, such as `GET` and `CLIENT`. */
  readonly names: readonly string[];
  families(): readonly CommandFamily[];
}

/** `CLIENT` for `CLIENT ID`. */
export function topNameOf({ name }: CommandDefinition): string {
  const space = name.indexOf(' ');
  return space < 0 ? name : name.slice(0, space);
}

/** For families that are loaded already. */
export const folderOf = (families: readonly CommandFamily[]): CommandFolder => ({
  names: [...new Set(families.flatMap(({ commands }) => commands.map(topNameOf)))],
  families: () => families,
});
