import type { Slice } from '../bytes/slice.ts';
import type { Call } from '../engine/call.ts';
import type { Client } from '../engine/client.ts';
import type { Engine } from '../engine/engine.ts';
import type { Args } from '../resp/args.ts';
import { RespWriter } from '../resp/resp-writer.ts';

/** What one command took. */
export interface CommandCost {
  /** Borrowed. Shard channels are among them. */
  readonly keys: readonly Slice[];
  readonly microseconds: number;
  /** The request's size as a RESP array, which is how clients send it. */
  readonly inputBytes: number;
  readonly outputBytes: number;
}

/** The size of `*3\r\n` or `$3\r\n`. */
const headerBytes = (count: number): number => String(count).length + 3;

function requestBytesOf(args: Args): number {
  let bytes = headerBytes(args.count);
  for (let i = 0; i < args.count; i++) bytes += headerBytes(args.at(i).length) + args.at(i).length + 2;
  return bytes;
}

/** A caller inside the process gets its reply as values, and no bytes are sent. */
const writtenBytesOf = ({ reply }: Call): number => (reply instanceof RespWriter ? reply.output.length : 0);

/** So that nothing counts twice, a script is measured as a whole, and a transaction command by command. */
const isMeasured = ({ client, command }: Call): boolean =>
  !client.caller && !client.observing && command.name !== 'exec';

/** Tells `listener` what each command costs, until the function that it returns is called. */
export function meterCommands({ hooks }: Engine, listener: (cost: CommandCost, call: Call) => void): () => void {
  // Commands of several clients can be under way, because others are served while a slow script is suspended.
  const writtenBefore = new Map<Client, number>();

  function end(call: Call, microseconds: number): void {
    const { args, client, command } = call;
    const before = writtenBefore.get(client);
    if (before === undefined) return;
    writtenBefore.delete(client);
    const keys = (command.keysOf(args) ?? []).map(({ index }) => args.at(index));
    // A blocked command runs again, and its request counts then.
    const inputBytes = client.wait?.kind === 'blocked' ? 0 : requestBytesOf(args);
    listener({ keys, microseconds, inputBytes, outputBytes: Math.max(0, writtenBytesOf(call) - before) }, call);
  }

  const stops = [
    hooks.beforeCommand.add((call) => isMeasured(call) && writtenBefore.set(call.client, writtenBytesOf(call))),
    hooks.afterCommand.add(end),
  ];
  return () => {
    for (const stop of stops) stop();
  };
}
