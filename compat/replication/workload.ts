import type { CommandTable } from '../../src/engine/command-table.ts';
import type { Release } from '../../src/engine/dialects/releases.ts';
import { Dice } from '../fuzz/dice.ts';
import { withoutScript } from '../fuzz/scripted.ts';
import { commandsOf, SequenceGenerator } from '../fuzz/sequences.ts';
import { loadFamilies } from '../fuzz/tuning.ts';
import type { Target } from '../servers/target.ts';
import { commandOf, respiteCommands } from '../table.ts';
import type { Connection, Words } from '../wire/connection.ts';
import { type Abilities, contentsOf, differences } from './contents.ts';

const GROUPS = [
  ...['generic', 'string', 'bitmap', 'hyperloglog', 'list', 'set', 'hash', 'sorted-set', 'geo', 'stream', 'array'],
] as const;
const LONGEST_LIFE_MS = 20;
const BURSTS_A_ROUND = 6;
const SYNC_PATIENCE_MS = 9000;
const BLOCKING: readonly Words[] = [
  ['BLPOP', 'queue', '0'],
  ['BLMOVE', 'queue', 'taken', 'RIGHT', 'LEFT', '0'],
  ['BLMPOP', '0', '1', 'queue', 'LEFT', 'COUNT', '2'],
  ['BZPOPMIN', 'ranking', '0'],
  ['XREADGROUP', 'GROUP', 'workers', 'worker', 'BLOCK', '0', 'STREAMS', 'jobs', '>'],
];
const WAKING: readonly Words[] = [
  ['RPUSH', 'queue', 'a', 'b', 'c'],
  ['ZADD', 'ranking', '1', 'a', '2', 'b'],
  ['XADD', 'jobs', '*', 'a', 'b'],
];
const RUN_ARGUMENTS = 'redis.pcall("INCR", "runs") return redis.pcall(unpack(ARGV))';
const BY_CHANCE = `
  redis.pcall('SADD', 'lottery', math.random(1000), redis.call('TIME')[2])
  return redis.pcall('SPOP', 'lottery')`;

export interface WorkloadOptions {
  readonly seed: number;
  readonly rounds: number;
  /** Only the commands and options of this release are sent. By default, all of Respite's. */
  readonly release?: Release;
  readonly abilities: Abilities;
  /** A command that has all the words of one of these is not sent. */
  readonly without?: readonly Words[];
}

/** Random writes on a primary, with scripts, expiry, eviction, blocked clients and dropped links among them. */
export class Workload {
  commands = 0;
  private readonly dice: Dice;
  private readonly table: CommandTable;

  constructor(
    private readonly primary: Target,
    private readonly replica: Target,
    private readonly options: WorkloadOptions,
  ) {
    this.dice = new Dice(options.seed);
    this.table = respiteCommands(options.release);
  }

  /** Compares the two after each round, and returns the first differences. */
  async run(): Promise<string[]> {
    const generator = new SequenceGenerator(this.table, await loadFamilies(), this.dice, GROUPS);
    const [writer, reader] = await Promise.all([this.primary.connect(2), this.replica.connect(2)]);
    await this.catchUp(writer);
    for (let round = 0; round < this.options.rounds; round++) {
      const actions = generator.next().map((action) => this.vary(commandsOf(action)));
      const burst = Math.ceil(actions.length / BURSTS_A_ROUND);
      await writer.call('SELECT', '0');
      if (round % 3 === 0) await writer.call('FLUSHALL');
      while (actions.length > 0) {
        await this.send(writer, actions.splice(0, burst).flat());
        await this.disturb(writer);
      }
      const found = await this.compare(writer, reader);
      if (found.length > 0) return found.map((difference) => `round ${round}, ${difference}`);
    }
    return [];
  }

  private vary(commands: readonly Words[]): readonly Words[] {
    const { dice } = this;
    if (commands.some((words) => this.isLeftOut(withoutScript(words)))) return [];
    const life = String(dice.between(1, LONGEST_LIFE_MS));
    if (commands.length === 1 && dice.chance(0.1)) return [['EVAL', RUN_ARGUMENTS, '0', ...commands[0]]];
    if (dice.chance(0.93)) return commands;
    const extra = dice.pick([
      ['EVAL', BY_CHANCE, '0'],
      ['PEXPIRE', dice.key('generic'), life],
      ['SET', dice.key('string'), dice.word(), 'PX', life],
      ['HPEXPIRE', dice.key('hash'), life, 'FIELDS', '2', dice.word(), dice.word()],
      ['SELECT', String(dice.pick([0, 0, 0, 1]))],
      ['FUNCTION', 'LOAD', 'REPLACE', `#!lua name=lib\nredis.register_function('f', function() return ${life} end)`],
    ]);
    return extra[0] === 'HPEXPIRE' && !this.options.abilities.fieldExpiry ? commands : [...commands, extra];
  }

  /** A primary that emulates nothing would take an option that its replica lacks. */
  private isLeftOut(words: Words): boolean {
    const { without = [] } = this.options;
    const absent = commandOf(this.table, words)?.absentOptions ?? [];
    const has = (keyword: string): boolean => words.some((word) => word.toUpperCase() === keyword);
    return absent.some(has) || without.some((keywords) => keywords.every(has));
  }

  private async send(writer: Connection, commands: readonly Words[]): Promise<void> {
    const last = (await writer.pipeline(commands)).at(-1);
    if (last?.type === 'silence' || last?.type === 'closed') throw new Error('the primary has stopped answering');
    this.commands += commands.length;
  }

  private async disturb(writer: Connection): Promise<unknown> {
    const { primary, replica, dice } = this;
    return dice.pick<() => Promise<unknown>>([
      () => primary.sleep(dice.between(1, LONGEST_LIFE_MS)),
      () => this.serveBlockedClient(writer),
      () => this.serveBlockedClient(writer),
      () => this.evict(writer),
      () => primary.call('CLIENT', 'KILL', 'TYPE', 'replica'),
      () => replica.call('CLIENT', 'KILL', 'TYPE', 'master'),
      async () => dice.chance(0.4) && (await this.forceFullSync()),
    ])();
  }

  private async serveBlockedClient(writer: Connection): Promise<void> {
    const blocked = await this.primary.connect(2);
    await this.send(writer, [
      ['SELECT', '0'],
      ['DEL', 'queue', 'ranking', 'jobs'],
      ['XGROUP', 'CREATE', 'jobs', 'workers', '$', 'MKSTREAM'],
    ]);
    blocked.send([this.dice.pick(BLOCKING)]);
    await this.primary.settle();
    await this.send(writer, WAKING);
    if (!(await blocked.arrival(1, SYNC_PATIENCE_MS))) throw new Error('a blocked client was not served');
    blocked.close();
  }

  /** Ballast with a deadline fills the memory, and some of it has to go. */
  private async evict(writer: Connection): Promise<void> {
    const used = Number(/used_memory:(\d+)/.exec((await writer.call('INFO', 'memory')).text)?.[1]);
    const ballast = this.dice.times(12, (at) => ['SET', `ballast${at}`, 'x'.repeat(20_000), 'EX', '1000']);
    await this.send(writer, [
      ['CONFIG', 'SET', 'maxmemory-policy', 'volatile-ttl', 'maxmemory', String(used + 100_000)],
      ...ballast,
      ['CONFIG', 'SET', 'maxmemory', '0'],
      ['DEL', ...ballast.slice(0, 10).map(([, key]) => key)],
    ]);
  }

  private async forceFullSync(): Promise<void> {
    await this.primary.call('DEBUG', 'CHANGE-REPL-ID');
    await this.primary.call('CLIENT', 'KILL', 'TYPE', 'replica');
  }

  private async catchUp(writer: Connection): Promise<void> {
    await writer.call('INCR', 'barrier');
    const { text } = await writer.call('WAIT', '1', String(SYNC_PATIENCE_MS));
    if (text !== '1') throw new Error(`the replica did not catch up: WAIT answered ${text}`);
  }

  private async compare(writer: Connection, reader: Connection): Promise<string[]> {
    const { abilities } = this.options;
    await this.primary.sleep(LONGEST_LIFE_MS + 1);
    // Reading every key makes the primary remove those that have expired.
    await contentsOf(writer, abilities);
    await writer.call('SELECT', '0');
    await this.catchUp(writer);
    return differences(await contentsOf(writer, abilities), await contentsOf(reader, abilities));
  }
}
