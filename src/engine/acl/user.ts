import type { Args } from '../../resp/args.ts';
import type { Command } from '../command.ts';
import type { DatabaseScope } from './database-rules.ts';
import { checkedHash, hashOf } from './passwords.ts';
import { hasSeparator, lowerCase, RuleError, ruleSyntaxError } from './rule-error.ts';
import { type Denial, type RuleContext, Selector } from './selector.ts';

export const DEFAULT_USER = 'default';

/** Applying a rule costs time in proportion to the rules before it. */
const MAX_RULES = 10_000;
const MAX_RULE_BYTES = 2 ** 20;

/** Of several selectors' refusals, the one that got furthest is reported. */
const PROGRESS = { database: 0, command: 1, key: 2, channel: 3 } as const;
const gotFurther = (a: Denial, b: Denial): boolean =>
  (PROGRESS[a.reason] - PROGRESS[b.reason] || a.index - b.index) > 0;

const withoutSecrets = (rule: string): string => rule.replace(/(^|[ (])([<>#!]).*/s, '$1$2(redacted)');

export class UnclosedSelectorError extends RuleError {
  constructor(opening: string) {
    super('Unmatched parenthesis in acl selector');
    this.rule = withoutSecrets(opening);
  }
}

/** A selector may come as one word or as several. */
function joinSelectors(words: readonly string[]): string[] {
  const rules: string[] = [];
  for (let at = 0; at < words.length; at++) {
    const first = at;
    if (words[first].startsWith('(')) while (at < words.length && !words[at].endsWith(')')) at++;
    if (at === words.length) throw new UnclosedSelectorError(words[first]);
    rules.push(words.slice(first, at + 1).join(' '));
  }
  return rules;
}

function parseSelector(rule: string, context: RuleContext): Selector {
  const selector = Selector.empty(context);
  const words: string[] = [];
  for (const [word] of rule.slice(1, -1).matchAll(/[^ ]+/g)) if (words.push(word) > MAX_RULES) throw ruleSyntaxError();
  // Read back from a file, such a word would end the selector.
  if (words.some((word) => word.endsWith(')'))) throw ruleSyntaxError();
  for (const word of words) selector.apply(word, context);
  return selector;
}

/** A name with its passwords and permissions. Only `withRules` makes a different one, so a failed change leaves no trace. */
export class User {
  private enabled = false;
  private anyPassword = false;
  private sanitizes = true;
  private hashes = new Set<string>();
  /** The first is the user's own, and the others are those in parentheses. */
  private selectorList: Selector[];
  private allowsAll = false;

  /** It is off, and may do nothing. */
  constructor(
    readonly name: string,
    context: RuleContext,
  ) {
    if (hasSeparator(name)) throw new RuleError("Usernames can't contain spaces or null characters");
    if (name === '') throw new RuleError("Usernames can't be empty");
    this.selectorList = [Selector.empty(context)];
  }

  get isOn(): boolean {
    return this.enabled;
  }

  get needsPassword(): boolean {
    return !this.anyPassword;
  }

  get isRestricted(): boolean {
    return !this.allowsAll;
  }

  get passwordHashes(): ReadonlySet<string> {
    return this.hashes;
  }

  get selectors(): readonly Selector[] {
    return this.selectorList;
  }

  get flags(): string[] {
    const sanitizing = this.sanitizes ? 'sanitize-payload' : 'skip-sanitize-payload';
    return [this.enabled ? 'on' : 'off', ...(this.anyPassword ? ['nopass'] : []), sanitizing];
  }

  /** Throws a RuleError. */
  withRules(words: readonly string[], context: RuleContext): User {
    if (words.length > MAX_RULES) throw new RuleError(`More than ${MAX_RULES} rules`);
    const user = Object.assign(new User(this.name, context), this);
    user.hashes = new Set(this.hashes);
    user.selectorList = this.selectorList.map((selector, at) => (at === 0 ? selector.copy() : selector));
    for (const [index, rule] of joinSelectors(words).entries()) {
      if (rule.length > MAX_RULE_BYTES) throw new RuleError('A rule is longer than 1 MiB');
      try {
        user.apply(rule, context);
      } catch (error) {
        if (error instanceof RuleError) Object.assign(error, { rule: withoutSecrets(rule), position: index + 1 });
        throw error;
      }
    }
    if (user.describe().length > MAX_RULES) throw new RuleError(`More than ${MAX_RULES} rules`);
    user.allowsAll = user.selectorList.some((selector) => selector.allowsAll);
    return user;
  }

  /** Undefined if the request is allowed. */
  judge(command: Command, args: Args, scope: DatabaseScope): Denial | undefined {
    if (this.allowsAll) return undefined;
    let furthest: Denial | undefined;
    for (const selector of this.selectorList) {
      const denial = selector.judge(command, args, scope);
      if (!denial) return undefined;
      if (!furthest || gotFurther(denial, furthest)) furthest = denial;
    }
    return furthest;
  }

  /** The rules that make this user from nothing. */
  describe(): string[] {
    const [own, ...others] = this.selectorList.map((selector) => selector.describe());
    const hashes = Array.from(this.hashes, (hash) => `#${hash}`);
    return [...this.flags, ...hashes, ...own, ...others.flatMap((rules) => `(${rules.join(' ')})`.split(' '))];
  }

  /** As in ACL LIST and in an ACL file. */
  get line(): string {
    return `user ${this.name} ${this.describe().join(' ')}`;
  }

  private apply(rule: string, context: RuleContext): void {
    const word = lowerCase(rule);
    if (word === '') return;
    if (word === 'on' || word === 'off') this.enabled = word === 'on';
    else if (word === 'nopass' || word === 'resetpass') this.forgetPasswords(word === 'nopass');
    else if (word === 'sanitize-payload' || word === 'skip-sanitize-payload')
      this.sanitizes = word === 'sanitize-payload';
    else if (word === 'clearselectors') this.selectorList.length = 1;
    else if (word === 'reset') Object.assign(this, new User(this.name, context));
    else if (rule[0] === '>') this.addHash(hashOf(rule.slice(1)));
    else if (rule[0] === '#') this.addHash(checkedHash(rule.slice(1)));
    else if (rule[0] === '<') this.removeHash(hashOf(rule.slice(1)));
    else if (rule[0] === '!') this.removeHash(checkedHash(rule.slice(1)));
    else if (rule[0] === '(') this.selectorList.push(parseSelector(rule, context));
    else this.selectorList[0].apply(rule, context);
  }

  private forgetPasswords(anyPassword: boolean): void {
    this.hashes.clear();
    this.anyPassword = anyPassword;
  }

  private addHash(hash: string): void {
    this.hashes.add(hash);
    this.anyPassword = false;
  }

  private removeHash(hash: string): void {
    if (!this.hashes.delete(hash))
      throw new RuleError('The password you are trying to remove from the user does not exist');
  }
}
