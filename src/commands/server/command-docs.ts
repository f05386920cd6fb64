import type { Command } from '../../engine/command.ts';
import type { CommandDocs } from '../../engine/command-docs.ts';
import type { Engine } from '../../engine/engine.ts';
import { moduleOf } from '../../engine/module-command.ts';
import { docsIn } from '../../engine/release-commands.ts';
import type { Argument } from '../../engine/syntax.ts';
import { asFlags, asMap, asSet, type Structure } from '../shared/structured-reply.ts';

function argumentFlags({ optional, multiple, multipleToken }: Argument): Structure | undefined {
  const flags = Object.entries({ optional, multiple, multiple_token: multipleToken }).filter(([, set]) => set);
  return flags.length > 0 ? asFlags(flags.map(([name]) => name)) : undefined;
}

/** Key arguments take the key specs in turn, and any beyond the last share it. */
function argumentDocs({ syntax, keySpecs }: Command): Structure[] {
  let keys = 0;
  const describe = (argument: Argument): Structure => ({
    name: argument.name,
    type: argument.type,
    display_text: argument.children ? undefined : argument.name,
    key_spec_index: argument.type === 'key' && keySpecs.length > 0 ? Math.min(keys++, keySpecs.length - 1) : undefined,
    token: argument.token,
    flags: argumentFlags(argument),
    arguments: argument.children?.map(describe),
  });
  return syntax.map(describe);
}

function docFlags({ deprecated, internal }: Partial<CommandDocs>): Structure | undefined {
  const flags = [...(deprecated ? ['deprecated'] : []), ...(internal ? ['syscmd'] : [])];
  return flags.length > 0 ? asFlags(flags) : undefined;
}

function docsOf(command: Command, engine: Engine): Structure {
  const { definition } = command;
  const docs = docsIn(engine.dialect, definition.name, engine.commands.docs.of(definition) ?? {});
  return {
    summary: definition.summary,
    since: command.since,
    group: moduleOf(command) ? 'module' : command.group,
    complexity: docs.complexity,
    module: moduleOf(command)?.name,
    doc_flags: docFlags(docs),
    deprecated_since: docs.deprecated?.since,
    replaced_by: docs.deprecated?.replacedBy,
    history: docs.history && asSet(docs.history),
    arguments: command.syntax.length > 0 ? argumentDocs(command) : undefined,
    subcommands: command.subcommands && commandDocs(command.subcommands.values(), engine),
  };
}

/** The reply of COMMAND DOCS. */
export const commandDocs = (commands: readonly Command[], engine: Engine): Structure =>
  asMap(commands.map((command) => [command.name, docsOf(command, engine)]));
