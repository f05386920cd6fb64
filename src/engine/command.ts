import type { Args } from '../resp/args.ts';
import type { NameIndex } from '../resp/name-index.ts';
import type { CommandDefinition, CommandFlag } from './definition.ts';
import type { Dialect, Since } from './dialects/dialect.ts';
import { DurationHistogram } from './duration-histogram.ts';
import type { CommandGroup, CommandGroups } from './groups.ts';
import { deriveKeySpecs, findKeys, type KeyPosition, type KeySpec } from './key-specs.ts';
import { PrefetchPlan } from './prefetch-plan.ts';
import { definitionIn } from './release-commands.ts';
import { type Argument, fewestWords, mostWords, parseSyntax, withoutKeywords } from './syntax.ts';

export class CommandStats {
  calls = 0;
  microseconds = 0;
  /** Refused by a gate. */
  rejected = 0;
  /** Ran, and answered with an error. */
  failed = 0;
  readonly durations = new DurationHistogram();

  record(microseconds: number): void {
    this.durations.add(microseconds);
    this.calls++;
    this.microseconds += microseconds;
  }
}

function absentFrom(dialect: Dialect, options: Readonly<Record<string, Since>>): string[] | undefined {
  const absent = Object.keys(options).filter((keyword) => !dialect.has(options[keyword]));
  return absent.length > 0 ? absent : undefined;
}

/** A definition on one server, with what follows from it worked out on first use. */
export class Command {
  /** As the server's release has it. */
  readonly definition: CommandDefinition;
  /** `get`, or `client|id`. */
  readonly name: string;
  /** How many words name it. */
  readonly nameWords: number;
  /** Definitions come in many shapes, which V8 is slow to read, so what every call needs is copied from there. */
  readonly run: CommandDefinition['run'];
  readonly gate: CommandDefinition['gate'];
  /** Its `denyoom` flag. */
  readonly needsMemory: boolean;
  /** Its handler may turn any argument into a string, or quote it in an error. Data commands work on bytes. */
  readonly readsText: boolean;
  /** The keywords that this server's release lacks, if there are any. */
  readonly absentOptions: readonly string[] | undefined;
  stats = new CommandStats();
  subcommands: NameIndex<Command> | undefined = undefined;
  /** By `rename-command`. `name` stays the original one. */
  renamed = false;
  private readonly flags: readonly CommandFlag[];
  private knownArity = 0;
  private knownPlan: PrefetchPlan | undefined = undefined;
  private knownSyntax: readonly Argument[] | undefined = undefined;
  private knownKeySpecs: readonly KeySpec[] | undefined = undefined;
  private knownCategories: readonly string[] | undefined = undefined;

  constructor(
    declared: CommandDefinition,
    readonly group: CommandGroup,
    readonly parent: Command | undefined,
    private readonly dialect: Dialect,
    readonly groups: CommandGroups,
  ) {
    const definition = definitionIn(dialect, declared);
    this.definition = definition;
    this.absentOptions = definition.options && absentFrom(dialect, definition.options);
    this.name = definition.name.toLowerCase().replace(' ', '|');
    this.nameWords = parent ? 2 : 1;
    this.run = definition.run;
    this.gate = definition.gate;
    this.flags = definition.flags ?? [];
    this.needsMemory = this.has('denyoom');
    this.readsText = ['server', 'connection', 'cluster'].includes(group) && !['echo', 'ping'].includes(this.name);
  }

  /** The version of the emulated product that introduced it. */
  get since(): string | undefined {
    return this.dialect.firstVersionWith(this.definition.since);
  }

  has(flag: CommandFlag): boolean {
    return this.flags.some((own) => own === flag);
  }

  get syntax(): readonly Argument[] {
    this.knownSyntax ??= withoutKeywords(parseSyntax(this.definition.syntax ?? ''), this.absentOptions ?? []);
    return this.knownSyntax;
  }

  /** The number of words, names included. When negative, it is the least number. */
  get arity(): number {
    if (this.knownArity === 0) this.knownArity = this.definition.arity ?? this.deriveArity();
    return this.knownArity;
  }

  takes(words: number): boolean {
    const { arity } = this;
    return arity > 0 ? words === arity : words >= -arity;
  }

  get keySpecs(): readonly KeySpec[] {
    this.knownKeySpecs ??= deriveKeySpecs(this.definition.keys ?? [], this.syntax, this.nameWords);
    return this.knownKeySpecs;
  }

  get prefetchPlan(): PrefetchPlan {
    this.knownPlan ??= new PrefetchPlan(this.keySpecs, this.syntax, this.nameWords);
    return this.knownPlan;
  }

  /** The keys of a request, shard channels (`not_key`) included. Undefined when the request is malformed. */
  keysOf(args: Args): KeyPosition[] | undefined {
    return this.definition.findKeys ? this.definition.findKeys(args) : findKeys(this.keySpecs, args);
  }

  get categories(): readonly string[] {
    this.knownCategories ??= this.deriveCategories();
    return this.knownCategories;
  }

  private deriveArity(): number {
    if (this.subcommands) return this.definition.run ? -1 : -2;
    const fewest = fewestWords(this.syntax);
    return (fewest === mostWords(this.syntax) ? 1 : -1) * (this.nameWords + fewest);
  }

  private deriveCategories(): string[] {
    const ofGroup = this.definition.run ? [this.groups.factsOf(this.group).category] : [];
    const found = new Set([...(this.definition.categories ?? ofGroup), this.has('fast') ? 'fast' : 'slow']);
    for (const flag of ['write', 'admin', 'pubsub', 'blocking'] as const) if (this.has(flag)) found.add(flag);
    if (this.has('admin')) found.add('dangerous');
    if (this.has('readonly') && !found.has('scripting')) found.add('read');
    return this.groups.categories.filter((category) => found.has(category));
  }
}
