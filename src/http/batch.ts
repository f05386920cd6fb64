import { ReplyError } from '../base/errors.ts';
import type { Client } from '../engine/client.ts';
import type { Command } from '../engine/command.ts';
import { Args } from '../resp/args.ts';
import type { Order } from './order.ts';

/** Commands that would change a connection for the requests after them, and what to do instead. */
const STATEFUL = new Map([
  ...['multi', 'exec', 'discard'].map((name) => [name, 'send the commands to /multi-exec'] as const),
  ...['watch', 'unwatch'].map((name) => [name, 'use a script'] as const),
  ...['subscribe', 'psubscribe', 'ssubscribe', 'monitor'].map((name) => [name, `open the stream /${name}`] as const),
  ...['unsubscribe', 'punsubscribe', 'sunsubscribe'].map((name) => [name, 'close the stream'] as const),
  ...['auth', 'hello'].map((name) => [name, 'the token stands for the user'] as const),
  ['select', 'add ?db=N to /, /pipeline or /multi-exec'],
  ['client|setname', 'send the header Respite-Client-Name'],
  ...[
    ...['quit', 'reset', 'sync', 'psync', 'replconf', 'asking', 'readonly', 'readwrite', 'script|debug'],
    ...['reply', 'tracking', 'caching', 'no-evict', 'no-touch', 'capa', 'import-source'].map(
      (name) => `client|${name}`,
    ),
  ].map((name) => [name, 'use a Redis client'] as const),
]);

/** Beside the commands that read keys, an observer may run these. */
const REPORTS = new Set([
  ...['ping', 'time', 'info', 'config|get', 'client|list', 'slowlog|get', 'slowlog|len'],
  ...['command|list', 'command|docs', 'respite|status'],
]);

/** Nobody sees an observer's commands, so none of them may change anything, wait, or run others. */
function onlyLooks(command: Command): boolean {
  if (!command.has('readonly')) return REPORTS.has(command.name);
  return !command.has('may_replicate') && !command.has('blocking') && command.group !== 'scripting';
}

const notAllowed = ({ name }: Command, reason: string): ReplyError =>
  new ReplyError(`ERR ${name.replace('|', ' ').toUpperCase()} is not allowed ${reason}`);

/** Runs the commands of one order, one at a time. Each leaves exactly one reply. */
export class Batch {
  /** The index of the next command. In a transaction MULTI is -1, and EXEC follows the last. */
  private next: number;

  constructor(
    readonly order: Order,
    private readonly client: Client,
  ) {
    this.next = order.kind === 'transaction' ? -1 : 0;
    client.db = client.engine.keyspace.databases[order.database];
    client.name = order.name;
    client.observing = order.observes;
  }

  get done(): boolean {
    const { kind, commands } = this.order;
    // If MULTI is refused, its commands must not run one by one.
    return kind === 'transaction' ? this.next >= 0 && !this.client.transaction : this.next === commands.length;
  }

  runNext(): void {
    const { client, order } = this;
    const { executor } = client.engine;
    const index = this.next++;
    if (index < 0) return executor.execute(client, Args.from(['MULTI']));
    if (index >= order.commands.length) return executor.execute(client, Args.from(['EXEC']));
    const args = order.commands.at(index);
    const refusal = order.kind === 'stream' ? undefined : this.refusalOf(args);
    if (refusal) executor.refuse(client, refusal);
    else executor.execute(client, args);
  }

  private refusalOf(args: Args): ReplyError | undefined {
    const { commands, maxBulkBytes } = this.client.engine;
    if (this.order.commands.store.length > maxBulkBytes && args.toArray().some(({ length }) => length > maxBulkBytes))
      return new ReplyError('ERR an argument is longer than proto-max-bulk-len allows');
    const command = commands.find(args);
    if (!command) return undefined;
    if (this.order.observes && !onlyLooks(command)) return notAllowed(command, 'for an observer, which only reads');
    const advice = STATEFUL.get(command.name);
    return advice ? notAllowed(command, `over HTTP, where requests share no connection: ${advice}`) : undefined;
  }
}
