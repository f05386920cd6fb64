/** What COMMAND DOCS tells about a command beyond its definition. */
export interface CommandDocs {
  /**
   * Of Respite's implementation. As is usual for Redis, copying one key or element counts as O(1), and so does a search
   * of a collection in a compact encoding. Removing or moving a key or field with a TTL adds a logarithmic cost.
   */
  readonly complexity: string;
  /** The Redis releases that changed it, oldest first. */
  readonly history?: readonly (readonly [version: string, change: string])[];
  readonly deprecated?: { readonly since: string; readonly replacedBy: string };
  /** It is meant for servers and their developers, not for applications. */
  readonly internal?: boolean;
}

/** An item of a family's `docs.ts`. */
export interface DocsEntry extends CommandDocs {
  /** The names, as in their definitions, of the commands that it describes. */
  readonly commands: readonly string[];
}

/** The complexity, history and deprecation of commands, by name. */
export class DocsIndex {
  private readonly byName: Map<string, CommandDocs>;

  constructor(entries: readonly DocsEntry[]) {
    this.byName = new Map(entries.flatMap((entry) => entry.commands.map((name) => [name, entry] as const)));
  }

  of({ name, run }: { readonly name: string; readonly run?: unknown }): CommandDocs | undefined {
    if (!run) return { complexity: 'Depends on the subcommand.' };
    if (name.endsWith(' HELP')) return { complexity: 'O(N log N) for N subcommands.' };
    return this.byName.get(name);
  }
}
