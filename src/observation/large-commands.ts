import type { Call } from '../engine/call.ts';
import { COMMAND_LOG } from '../engine/dialects/valkey-features.ts';
import type { Engine } from '../engine/engine.ts';
import type { Args } from '../resp/args.ts';
import { CommandLog } from './command-log.ts';

/** A header such as `$12` and its line end. */
const headerBytes = (count: number): number => String(count).length + 3;

/** The size of a request as an array of bulk strings, which is how clients send it. */
function wireBytesOf(args: Args): number {
  let bytes = headerBytes(args.count);
  for (let at = 0; at < args.count; at++) bytes += headerBytes(args.at(at).length) + args.at(at).length + 2;
  return bytes;
}

/** The two logs that Valkey's COMMANDLOG has beside the slow log. */
export class LargeCommands {
  readonly requests: CommandLog;
  readonly replies: CommandLog;
  /** Where the running command's reply began. */
  private mark = 0;

  constructor(private readonly engine: Engine) {
    this.requests = new CommandLog(engine, 'commandlog-request-larger-than', 'commandlog-large-request-max-len');
    this.replies = new CommandLog(engine, 'commandlog-reply-larger-than', 'commandlog-large-reply-max-len');
  }

  install(): void {
    const { dialect, hooks } = this.engine;
    if (!dialect.has(COMMAND_LOG)) return;
    // A script's commands cross no wire.
    hooks.beforeCommand.add(({ client, reply }) => {
      if (!client.caller) this.mark = reply.mark();
    });
    hooks.afterCommand.add((call) => {
      if (!call.client.caller) this.measure(call);
    });
  }

  private measure(call: Call): void {
    if (call.client.wait?.kind === 'blocked') return;
    this.requests.record(call, wireBytesOf(call.args));
    this.replies.record(call, call.reply.mark() - this.mark);
  }
}
