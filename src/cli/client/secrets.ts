// Which lines stay out of the history. A mistyped line holds its password all the same, so these rules read a line
// loosely: its quotes need not balance, and its arguments need not be in their places.

/** What can stand before a command: a repeat count, or a command that takes another for its arguments. */
const PREAMBLE = /^(?:[-+]?\d+ |acl dryrun \S+ |command getkeys\S* )*/;
/** By what its name contains, so that it holds for the parameters of other servers and of modules too. */
const SECRET_PARAMETER = '(pass|auth|token|secret|user)';

const SECRET_COMMANDS = [
  /^auth/,
  /^(hello|migrate) .*\bauth/,
  /^acl setuser/,
  new RegExp(`^(config set|sentinel (set|config set)|module loadex) .*${SECRET_PARAMETER}`),
  // A shell command or a URL, pasted into the wrong window.
  /^(npx )?(redis-cli|valkey-cli|respite(-server)? cli) /,
  /:\/\/[^\s/]*:[^\s/]+@/,
];

export function carriesSecret(line: string): boolean {
  const command = line
    .replace(/\\x([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)))
    .replace(/""|''/g, '-')
    .replace(/["'\\]/g, '')
    .replace(/\s+/g, ' ')
    .trim()
    .toLowerCase()
    .replace(PREAMBLE, '');
  return SECRET_COMMANDS.some((form) => form.test(command));
}
