import { RespiteError } from '../base/errors.ts';
import { Call } from '../engine/call.ts';
import { type Client, internalLink } from '../engine/client.ts';
import type { Engine } from '../engine/engine.ts';
import { Args, type Word } from '../resp/args.ts';
import { type ReplyValue, ValueReply } from '../resp/value-reply.ts';

/** Runs the cluster's own commands on a node, past all gates. Call it only while the node's executor is idle. */
export class Operator {
  private readonly client: Client;
  private readonly reply = new ValueReply();

  constructor(private readonly engine: Engine) {
    this.client = engine.createClient(internalLink({ address: 'cluster' }), this.reply);
  }

  /** Throws an error reply. */
  run(name: string, ...words: Word[]): ReplyValue {
    const { client, reply } = this;
    const { commands, executor } = this.engine;
    const command = commands.original(name.toLowerCase());
    if (!command) throw new RespiteError(`the cluster needs the command ${name}`);
    executor.readClock();
    executor.beginUnit(client);
    const failure = executor.run(new Call(client, command, Args.from([name, ...words]), reply));
    executor.endUnit();
    const [value] = reply.values.splice(0);
    if (failure) throw failure;
    return value;
  }
}
