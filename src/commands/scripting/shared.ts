import { ReplyError } from '../../base/errors.ts';
import { type CommandDefinition, command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import { type ScriptKind, ScriptRunner } from '../../scripting/script-runner.ts';

const RUNS_LUA = ['noscript', 'stale', 'skip_monitor', 'no_mandatory_keys'] as const;

type Runner = Pick<CommandDefinition, 'name' | 'summary' | 'since' | 'run'> & {
  /** What its first argument is. */
  readonly subject: string;
};

/** A command that runs Lua, and its `_RO` form. */
export function withReadOnlyForm({ subject, ...definition }: Runner): CommandDefinition[] {
  const syntax = `${subject} numkeys:int [key...] [arg...]`;
  return [
    command({ ...definition, syntax, flags: [...RUNS_LUA, 'may_replicate'], keys: ['RW access update'] }),
    command({
      ...definition,
      name: `${definition.name}_RO`,
      summary: `Like ${definition.name}, but refuses to write.`,
      since: '7.0.0',
      syntax,
      flags: ['readonly', ...RUNS_LUA],
      keys: ['RO access'],
    }),
  ];
}

export function readKeyCount(args: Args, error?: string): number {
  const count = args.integer(error);
  if (count > args.remaining) throw new ReplyError("ERR Number of keys can't be greater than number of args");
  if (count < 0) throw new ReplyError("ERR Number of keys can't be negative");
  return count;
}

/** Both modes flush at once. */
export function readFlushMode(args: Args, error: string): void {
  args.acceptOneOf(['ASYNC', 'SYNC']);
  if (!args.done) throw new ReplyError(error);
}

export const killCommand = (kind: ScriptKind, since: string): CommandDefinition =>
  command({
    name: `${kind} KILL`,
    summary: `Stops the running ${kind.toLowerCase()}, unless it has written.`,
    since,
    flags: ['noscript', 'allow_busy'],
    tips: ['request_policy:all_shards', 'response_policy:one_succeeded'],
    run({ engine, reply }) {
      engine.service(ScriptRunner).kill(kind);
      reply.ok();
    },
  });
