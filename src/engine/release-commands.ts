import type { CommandDocs } from './command-docs.ts';
import type { CommandDefinition } from './definition.ts';
import type { CommandChange } from './dialects/command-changes.ts';
import { compareVersions, type Dialect } from './dialects/dialect.ts';
import type { KeyDeclaration, KeyFlags } from './key-specs.ts';

/** `edits` is such as `+stale -loading`. */
function edited<Word extends string>(words: readonly Word[], edits = ''): Word[] {
  const signed = edits.split(' ');
  const added = signed.filter((edit) => edit.startsWith('+')).map((edit) => edit.slice(1) as Word);
  return [...new Set([...words, ...added])].filter((word) => !signed.includes(`-${word}`));
}

const withFlags = (key: KeyDeclaration, edit: (flags: KeyFlags) => KeyFlags): KeyDeclaration =>
  typeof key === 'string' ? edit(key) : { ...key, flags: edit(key.flags) };

function applyChange(definition: CommandDefinition, change: CommandChange): CommandDefinition {
  const { keyFlags, onKeys } = change;
  const editKey = (flags: KeyFlags): KeyFlags => edited(flags.split(' '), keyFlags).join(' ') as KeyFlags;
  return {
    ...definition,
    flags: edited(definition.flags ?? [], change.flags),
    tips: edited(definition.tips ?? [], change.tips),
    keys: definition.keys?.map((key, at) => ((onKeys?.includes(at) ?? true) ? withFlags(key, editKey) : key)),
    syntax: change.syntax ?? definition.syntax,
  };
}

/** A command as a release defines it. */
export const definitionIn = (dialect: Dialect, definition: CommandDefinition): CommandDefinition =>
  dialect.changesTo(definition.name).reduce(applyChange, definition);

/** A command's history and deprecation as a release tells them. */
export function docsIn(dialect: Dialect, name: string, docs: Partial<CommandDocs>): Partial<CommandDocs> {
  const changes = dialect.changesTo(name);
  const dropped = changes.flatMap(({ notInHistory = [] }) => notInHistory);
  const history =
    changes.find((change) => change.wholeHistory)?.wholeHistory ??
    [
      ...(docs.history ?? []).filter(([version]) => dialect.has(version) && !dropped.includes(version)),
      ...changes.flatMap((change) => change.history ?? []),
    ].sort(([a], [b]) => compareVersions(a, b));
  const deprecated = changes.findLast((change) => change.deprecated !== undefined)?.deprecated ?? docs.deprecated;
  const internal = changes.some((change) => change.internal) || docs.internal;
  return { ...docs, internal, history: history.length > 0 ? history : undefined, deprecated: deprecated || undefined };
}
