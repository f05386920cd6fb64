import { setTimeout } from 'node:timers/promises';
import type { RespVersion } from '../../src/resp/reply.ts';
import { type Address, Connection, type Words } from '../wire/connection.ts';
import { fieldsOf, type Value } from '../wire/value.ts';

/** No server knows this command, so it is answered even during a pause, and no monitor or command statistic sees it. */
const ECHO_OF_NOTHING = 'COMPAT-BARRIER';

/** A server that lacks one of these has nothing of that kind to reset, so errors are ignored. */
const RESET_COMMANDS = [
  ...['CLIENT UNPAUSE', 'FLUSHALL', 'SCRIPT FLUSH', 'FUNCTION FLUSH', 'DEBUG SET-ACTIVE-EXPIRE 1', 'ACL LOG RESET'],
  ...['SLOWLOG RESET', 'LATENCY RESET', 'CONFIG RESETSTAT'],
].map((line) => line.split(' '));

/** A server under comparison, seen through its port alone. */
export class Target {
  private control: Connection | undefined = undefined;
  private opened: Connection[] = [];
  private firstConfig = new Map<string, Value>();
  /** The words of each line of ACL LIST, without the leading `user`. */
  private firstUsers: string[][] = [];

  constructor(readonly address: Address) {}

  /** Notes the configuration and the users, which `reset` goes back to. */
  async prepare(): Promise<this> {
    this.firstConfig = fieldsOf(await this.call('CONFIG', 'GET', '*'));
    this.firstUsers = await this.users();
    return this;
  }

  /** On a connection that no case uses. */
  async call(...words: string[]): Promise<Value> {
    return (await this.pipeline([words]))[0];
  }

  /** A connection that the server has accepted, and that lasts until the next `reset`. */
  async connect(protocol: RespVersion): Promise<Connection> {
    const connection = await Connection.open(this.address);
    this.opened.push(connection);
    if (protocol === 3) await connection.call('HELLO', '3');
    else await this.settle();
    return connection;
  }

  /** Resolves once the server has read what was sent before. The first answer may overtake that, but not the second. */
  async settle(): Promise<void> {
    await this.call(ECHO_OF_NOTHING);
    await this.call(ECHO_OF_NOTHING);
  }

  async sleep(milliseconds: number): Promise<void> {
    await setTimeout(milliseconds);
  }

  async nextReply(connection: Connection, patienceMs: number): Promise<Value> {
    await connection.arrival(1, patienceMs);
    return connection.take(1)[0];
  }

  async reset(): Promise<void> {
    const reconfigured = this.opened.some(({ sent }) => sent.has('CONFIG') || sent.has('ACL'));
    this.closeConnections();
    await this.settle();
    if (reconfigured) {
      await this.restoreConfig();
      await this.restoreUsers();
    }
    await this.pipeline(RESET_COMMANDS);
  }

  async stop(): Promise<void> {
    this.closeConnections();
    this.control?.close();
  }

  private closeConnections(): void {
    for (const connection of this.opened.splice(0)) connection.close();
  }

  private async pipeline(commands: readonly Words[]): Promise<Value[]> {
    const replies = await this.control?.pipeline(commands);
    if (replies?.at(-1)?.type === 'silence') throw new Error(`the server on port ${this.address.port} does not answer`);
    if (replies && replies.at(-1)?.type !== 'closed') return replies;
    // This is the first use, or a case has killed the connection.
    this.control = await Connection.open(this.address);
    return this.control.pipeline(commands);
  }

  private async restoreConfig(): Promise<void> {
    for (const [name, { text }] of fieldsOf(await this.call('CONFIG', 'GET', '*'))) {
      const first = this.firstConfig.get(name);
      if (first && first.text !== text) await this.call('CONFIG', 'SET', name, first.text);
    }
  }

  private async users(): Promise<string[][]> {
    return (await this.call('ACL', 'LIST')).items.map(({ text }) => text.split(' ').slice(1));
  }

  private async restoreUsers(): Promise<void> {
    const users = await this.users();
    for (const [name] of users) {
      if (!this.firstUsers.some(([known]) => known === name)) await this.call('ACL', 'DELUSER', name);
    }
    for (const [name, ...rules] of this.firstUsers) {
      const unchanged = users.some((user) => user.join(' ') === [name, ...rules].join(' '));
      if (!unchanged) await this.call('ACL', 'SETUSER', name, 'reset', ...rules);
    }
  }
}

/** A server that somebody else runs. It is going to be flushed, so it must be empty unless `mayFlush`. */
export async function attach(address: Address, mayFlush: boolean): Promise<Target> {
  const target = new Target(address);
  const keyspace = await target.call('INFO', 'keyspace');
  const libraries = await target.call('FUNCTION', 'LIST');
  const isEmpty = keyspace.type === 'bulk' && !/^db\d/m.test(keyspace.text) && libraries.items.length === 0;
  if (isEmpty || mayFlush) return target.prepare();
  await target.stop();
  const finding = keyspace.type === 'bulk' ? 'holds data' : `may hold data (INFO answers "${keyspace.text}")`;
  throw new Error(`${address.host}:${address.port} ${finding}, and the suite deletes all of it. Add --flush to go on`);
}
