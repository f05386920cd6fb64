import type { CommandTable } from '../../src/engine/command-table.ts';
import type { RespVersion } from '../../src/resp/reply.ts';
import { formatStep } from '../replay/cases.ts';
import type { Target } from '../servers/target.ts';
import { commandOf } from '../table.ts';
import { COMPARISONS } from '../wire/comparisons.ts';
import type { Connection, Words } from '../wire/connection.ts';
import { sameValue, type Value } from '../wire/value.ts';
import { EventListener } from './events.ts';
import { probesOf } from './probes.ts';
import { withoutScript } from './scripted.ts';
import { type Action, commandsOf, tuningOf } from './sequences.ts';
import type { CommandTuning, FuzzFamily, Probe } from './tuning.ts';

export interface Difference {
  /** The request that was answered differently. */
  readonly words: Words;
  readonly expected: Value;
  readonly actual: Value;
  /** How many actions it took. */
  readonly actions: number;
  /** The case lines that show it after those actions, if it lies in the data and not in their replies. */
  readonly probeLines?: readonly string[];
}

type Mismatch = Pick<Difference, 'words' | 'expected' | 'actual'>;
type Pair<Item> = readonly [reference: Item, subject: Item];

function mismatchOf({ words, compare = 'exact' }: Probe, replies: Pair<Value>): Mismatch | undefined {
  if (replies[0].type === 'closed' || replies[0].type === 'silence') {
    throw new Error(`Redis stopped answering at ${formatStep(words)}`);
  }
  if (sameValue(...replies)) return undefined;
  const normalize = typeof compare === 'string' ? COMPARISONS[compare] : compare;
  const [expected, actual] = replies.map((reply) =>
    reply.type === 'error' ? reply : normalize(reply, withoutScript(words)),
  );
  return sameValue(expected, actual) ? undefined : { words, expected, actual };
}

const lineOf = ({ words, compare }: Probe): string =>
  formatStep(words, typeof compare === 'string' ? compare : 'exact');

const askBoth = (connections: Pair<Connection>, commands: readonly Words[]): Promise<Pair<Value[]>> =>
  Promise.all([connections[0].pipeline(commands), connections[1].pipeline(commands)]);

/** Runs a sequence on two servers, and finds the first difference in their replies or else in their data. */
export class Comparer {
  constructor(
    private readonly targets: Pair<Target>,
    private readonly table: CommandTable,
    private readonly families: readonly FuzzFamily[],
    /** The letters of the keyspace events to compare too, as in `notify-keyspace-events`. */
    readonly eventClasses?: string,
  ) {}

  async compare(actions: readonly Action[], protocol: RespVersion): Promise<Difference | undefined> {
    const open = (target: Target): Promise<Connection> => target.reset().then(() => target.connect(protocol));
    const connections = await Promise.all([open(this.targets[0]), open(this.targets[1])]);
    const listeners = await this.listen();
    const [expected, actual] = await askBoth(connections, actions.flatMap(commandsOf));
    for (const [at, action] of actions.entries()) {
      const { length } = commandsOf(action);
      const mismatch = this.compareAction(action, [expected.splice(0, length), actual.splice(0, length)]);
      if (mismatch) return { ...mismatch, actions: at + 1 };
    }
    const mismatch = (await this.compareEvents(listeners)) ?? (await this.compareData(connections));
    return mismatch && { ...mismatch, actions: actions.length };
  }

  /** An action as lines of a case. */
  linesOf(action: Action): string[] {
    return commandsOf(action).map((words) => lineOf({ words, compare: this.comparisonOf(words) }));
  }

  private comparisonOf(words: Words): CommandTuning['compare'] {
    return tuningOf(this.families, commandOf(this.table, withoutScript(words))?.definition.name ?? '')?.compare;
  }

  private compareAction(action: Action, [expected, actual]: Pair<Value[]>): Mismatch | undefined {
    for (const [at, words] of commandsOf(action).entries()) {
      const replies = [expected[at], actual[at]] as const;
      const executed = action.ending && words[0] === 'EXEC' && replies.every(({ items }) => items.length === at - 1);
      if (executed)
        return this.compareAction({ commands: action.commands }, [[...replies[0].items], [...replies[1].items]]);
      const mismatch = mismatchOf({ words, compare: action.ending ? 'exact' : this.comparisonOf(words) }, replies);
      if (mismatch) return mismatch;
    }
    return undefined;
  }

  private async listen(): Promise<EventListener[]> {
    const classes = this.eventClasses;
    return classes ? Promise.all(this.targets.map((target) => EventListener.start(target, classes))) : [];
  }

  private async compareEvents(listeners: readonly EventListener[]): Promise<Omit<Difference, 'actions'> | undefined> {
    const [expected = [], actual = []] = await Promise.all(listeners.map((listener) => listener.drain()));
    // Both lists end in the same PING, so a missing or extra event shows before either runs out.
    const at = expected.findIndex((message, index) => !sameValue(message, actual[index]));
    if (at < 0) return undefined;
    const event = (expected[at].items[3] ?? actual[at].items[3]).text;
    const probeLines = Array.from({ length: at + 1 }, () => '@b read');
    return { words: [`event:${event}`], expected: expected[at], actual: actual[at], probeLines };
  }

  private async compareData(connections: Pair<Connection>): Promise<Omit<Difference, 'actions'> | undefined> {
    for (const db of await this.databasesInUse(connections)) {
      const select = ['SELECT', db];
      const [, keys] = await connections[0].pipeline([select, ['KEYS', '*']]);
      const names = keys.items.map(({ text }) => text).sort();
      const types = await connections[0].pipeline(names.map((key) => ['TYPE', key]));
      const probes: Probe[] = [
        { words: select },
        { words: ['KEYS', '*'], compare: 'unordered' },
        ...names.flatMap((key, at) => probesOf(key, types[at].text, this.families)),
      ];
      const known = probes.filter(({ words }) => commandOf(this.table, words));
      const [expected, actual] = await askBoth(
        connections,
        known.map(({ words }) => words),
      );
      for (const [at, probe] of known.entries()) {
        const mismatch = mismatchOf(probe, [expected[at], actual[at]]);
        if (mismatch) return { ...mismatch, probeLines: [...(db === '0' ? [] : [formatStep(select)]), lineOf(probe)] };
      }
    }
    return undefined;
  }

  private async databasesInUse(connections: Pair<Connection>): Promise<Set<string>> {
    const reports = (await askBoth(connections, [['INFO', 'keyspace']])).flat();
    return new Set(['0', ...reports.flatMap(({ text }) => text.match(/(?<=^db)\d+/gm) ?? [])]);
  }
}
