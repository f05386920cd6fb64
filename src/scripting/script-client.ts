import { ReplyError } from '../base/errors.ts';
import { AccessControl, PermissionError } from '../engine/acl/access-control.ts';
import { Call } from '../engine/call.ts';
import { type Client, internalLink } from '../engine/client.ts';
import { Command } from '../engine/command.ts';
import type { Engine } from '../engine/engine.ts';
import { TO_AOF, TO_REPLICAS } from '../engine/write-log.ts';
import type { Args } from '../resp/args.ts';
import { commandFlagsOf, type ScriptFlag } from './flags.ts';
import { LuaReply } from './reply-to-lua.ts';

/** Runs a script's commands on behalf of its caller, under the rules that Redis has for them. */
export class ScriptClient {
  readonly reply = new LuaReply();
  readonly client: Client;
  /** The script has run a write command, so it must get to finish. */
  wrote = false;
  /** What the running script declares. */
  flags: readonly ScriptFlag[] | undefined = undefined;
  /** DEBUG SET-DISABLE-DENY-SCRIPTS. */
  allowsAll = false;
  private readOnly = false;
  /** Set if memory was full when a script without flags began. */
  private memoryRefusal: ReplyError | undefined = undefined;

  constructor(private readonly engine: Engine) {
    this.client = engine.createClient(internalLink({ address: 'lua' }), this.reply);
  }

  /** Throws if a script with these flags may not start now. */
  begin(call: Call, flags: readonly ScriptFlag[] | undefined): void {
    const { client, engine } = this;
    const caller = call.client;
    if (flags?.includes('no-cluster') && engine.config.values['cluster-enabled'])
      throw new ReplyError("ERR Can not run script on cluster, 'no-cluster' flag is set.");
    const readOnlyCommand = call.command.has('readonly');
    const refusal = caller.replays ? undefined : engine.keyspace.state.limits.refusal;
    if (!caller.replays && (flags || engine.gates.isSet('stale')))
      this.admitScript(call, flags ?? ['no-writes'], refusal);
    if (flags && readOnlyCommand && !flags.includes('no-writes'))
      throw new ReplyError('ERR Can not execute a script with write flag using *_ro command.');
    this.flags = flags;
    this.readOnly = readOnlyCommand || (flags?.includes('no-writes') ?? false);
    this.memoryRefusal = flags ? undefined : refusal;
    this.reply.protocol = 2;
    client.caller = caller;
    client.db = caller.db;
    client.replays = caller.replays;
  }

  end(): void {
    this.wrote = false;
    this.client.caller = undefined;
    this.engine.log.targets = TO_AOF | TO_REPLICAS;
    this.reply.clear();
  }

  /** The answer, or the refusal, is then in `reply`. */
  run(args: Args): void {
    const { engine, reply } = this;
    const command = engine.commands.find(args);
    reply.clear();
    try {
      if (!command) throw new ReplyError('ERR Unknown Redis command called from script');
      if (!command.takes(args.count))
        throw new ReplyError('ERR Wrong number of args calling Redis command from script');
      const call = this.callOf(command, args);
      this.admitCommand(call);
      engine.executor.run(call);
    } catch (error) {
      if (command) command.stats.rejected++;
      engine.executor.replyWithError(reply, error);
    }
  }

  /** Whether the caller's user may run this. */
  permits(command: Command, args: Args): boolean {
    return this.engine.service(AccessControl).permits(this.callOf(command, args));
  }

  private callOf(command: Command, args: Args): Call {
    const { client } = this;
    client.call ??= new Call(client, command, args, this.reply);
    const { call } = client;
    call.command = command;
    call.args = args;
    call.db = client.db;
    return call;
  }

  /** A script with flags is judged once, as if it were a command that has them. No other starts on stale data. */
  private admitScript(call: Call, flags: readonly ScriptFlag[], memoryRefusal: ReplyError | undefined): void {
    const { gates } = this.engine;
    const commandFlags = commandFlagsOf(flags);
    if (memoryRefusal && commandFlags.includes('denyoom')) throw memoryRefusal;
    const standIn = new Command(
      { ...call.command.definition, flags: commandFlags },
      'server',
      undefined,
      this.engine.dialect,
      call.command.groups,
    );
    const judged = new Call(call.client, standIn, call.args, call.reply);
    for (const gate of ['disk', 'replicas', 'read-only', 'stale'] as const) gates.check(gate, judged);
  }

  private admitCommand(call: Call): void {
    const { command } = call;
    if (command.has('noscript') && !this.isExempt(command))
      throw new ReplyError('ERR This Redis command is not allowed from script');
    const writes = command.has('write');
    if (!this.client.replays) this.checkAccess(call);
    if (this.readOnly && (writes || command.has('may_replicate')))
      throw new ReplyError('ERR Write commands are not allowed from read-only scripts.');
    if (!this.client.replays) {
      if (writes && !this.wrote) this.admitFirstWrite(call);
      this.engine.gates.check('slot', call);
    }
    if (writes) this.wrote = true;
  }

  /** Scripts and transactions never nest. */
  private isExempt({ group }: Command): boolean {
    return this.allowsAll && group !== 'scripting' && group !== 'transactions';
  }

  private checkAccess(call: Call): void {
    if (this.objection('stale', call)) throw new ReplyError('ERR Can not execute the command on a stale replica');
    const denial = this.objection('permissions', call);
    if (denial instanceof PermissionError) throw new ReplyError(`ERR ACL failure in script: ${denial.explanation}`);
    if (denial) throw denial;
  }

  /** Later writes are not checked: refusing one would leave the script half done. */
  private admitFirstWrite(call: Call): void {
    const { gates } = this.engine;
    gates.check('read-only', call);
    gates.check('disk', call);
    gates.check('replicas', call);
    if (this.memoryRefusal && call.command.has('denyoom')) throw this.memoryRefusal;
  }

  private objection(gate: 'stale' | 'permissions', call: Call): ReplyError | undefined {
    try {
      this.engine.gates.check(gate, call);
      return undefined;
    } catch (error) {
      if (error instanceof ReplyError) return error;
      throw error;
    }
  }
}
