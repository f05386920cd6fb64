import { matchesGlob } from '../../base/glob.ts';
import { hasSeparator, RuleError, ruleSyntaxError } from './rule-error.ts';

/** Kinds of access, as bits. A command that only asks whether a key exists needs neither. */
export const READ = 1;
export const WRITE = 2;
const READ_WRITE = READ | WRITE;

const KEY_PREFIXES: Readonly<Record<number, string>> = { [READ]: '%R~', [WRITE]: '%W~', [READ_WRITE]: '~' };

/** The keys or the channels that a selector allows. */
export class Patterns {
  all = false;
  private accessByPattern = new Map<string, number>();

  constructor(private readonly subject: 'keys' | 'channels') {}

  reset(all: boolean): void {
    this.all = all;
    this.accessByPattern.clear();
  }

  /** Throws if a further pattern would mean nothing. */
  expectRoom(): void {
    if (!this.all) return;
    const { subject } = this;
    throw new RuleError(
      `Adding a pattern after the * pattern (or the 'all${subject}' flag) is not valid and does not have any effect. ` +
        `Try 'reset${subject}' to start with an empty list of ${subject === 'keys' ? 'patterns' : subject}`,
    );
  }

  add(pattern: string, access = READ_WRITE): void {
    this.expectRoom();
    if (hasSeparator(pattern)) throw ruleSyntaxError();
    this.accessByPattern.set(pattern, (this.accessByPattern.get(pattern) ?? 0) | access);
  }

  /** One pattern must give all of the access. */
  match(name: string, access = 0): boolean {
    if (this.all) return true;
    for (const [pattern, given] of this.accessByPattern) {
      if ((given & access) === access && matchesGlob(pattern, name)) return true;
    }
    return false;
  }

  /** Whether one pattern matches every name that begins with `prefix`. Only one that ends with a free `*` can. */
  coverAllUnder(prefix: string, access: number): boolean {
    if (this.all) return true;
    for (const [pattern, given] of this.accessByPattern) {
      const endsOpen = pattern.replace(/\\.|\[(?:\\.|[^\]])*\]?/gs, '?').endsWith('*');
      if ((given & access) === access && endsOpen && matchesGlob(pattern, prefix)) return true;
    }
    return false;
  }

  /** Whether this very pattern is allowed. */
  include(pattern: string, access = READ): boolean {
    return this.all || ((this.accessByPattern.get(pattern) ?? 0) & access) === access;
  }

  describe(): string[] {
    const entries: [string, number][] = this.all ? [['*', READ_WRITE]] : [...this.accessByPattern];
    const rules = entries.map(([pattern, access]) => (this.subject === 'keys' ? KEY_PREFIXES[access] : '&') + pattern);
    // Read back, a pattern after `~*` would be refused.
    return rules.map((rule, at) => (rule === '~*' && at < rules.length - 1 ? '%RW~*' : rule));
  }

  copy(): Patterns {
    const copy = new Patterns(this.subject);
    copy.all = this.all;
    copy.accessByPattern = new Map(this.accessByPattern);
    return copy;
  }
}
