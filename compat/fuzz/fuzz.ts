import type { Release } from '../../src/engine/dialects/releases.ts';
import type { CommandGroup } from '../../src/engine/groups.ts';
import type { RespVersion } from '../../src/resp/reply.ts';
import { formatStep } from '../replay/cases.ts';
import { RespiteTarget } from '../servers/respite.ts';
import type { Target } from '../servers/target.ts';
import { respiteCommands } from '../table.ts';
import { render, type Value } from '../wire/value.ts';
import { Comparer, type Difference } from './comparer.ts';
import { Dice } from './dice.ts';
import { listeningLines } from './events.ts';
import { withoutScript } from './scripted.ts';
import { type Action, commandsOf, SequenceGenerator } from './sequences.ts';
import { shrink } from './shrink.ts';
import { loadFamilies } from './tuning.ts';

export interface FuzzOptions {
  /** What `reference` is, and what Respite emulates. */
  readonly release: Release;
  readonly seed: number;
  readonly count: number;
  readonly groups?: readonly CommandGroup[];
  /** The classes of keyspace events to compare too. */
  readonly events?: string;
}

/** The run ends once this many commands have shown a difference. */
const MAX_REPORTS = 8;
/** A difference that does not come back every time is due to Redis's clock or its own randomness. */
const CONFIRMATIONS = 3;

const excerpt = (reply: Value): string => render(reply).slice(0, 600);

const nameOf = ({ words }: Difference): string => withoutScript(words)[0];

/** The difference as a case of a few commands, or undefined if it does not repeat. */
async function explain(
  comparer: Comparer,
  actions: readonly Action[],
  protocol: RespVersion,
  first: Difference,
): Promise<string | undefined> {
  let latest = first;
  async function stillFails(fewer: readonly Action[]): Promise<boolean> {
    const difference = await comparer.compare(fewer, protocol);
    if (!difference || nameOf(difference) !== nameOf(first)) return false;
    latest = difference;
    return true;
  }
  const needed = actions.slice(0, first.actions);
  for (let i = 0; i < CONFIRMATIONS; i++) if (!(await stillFails(needed))) return undefined;
  const fewest = await shrink(needed, stillFails);
  return [
    `## ${formatStep(latest.words)} in RESP${protocol}`,
    ...(comparer.eventClasses ? listeningLines(comparer.eventClasses) : []),
    ...fewest.flatMap((action) => comparer.linesOf(action)),
    ...(latest.probeLines ?? []),
    `# Redis:   ${excerpt(latest.expected)}`,
    `# Respite: ${excerpt(latest.actual)}\n`,
  ].join('\n');
}

/** Compares Respite with `reference` on random commands, and prints each difference. Returns whether there was none. */
export async function fuzz(reference: Target, options: FuzzOptions, print = console.log): Promise<boolean> {
  const table = respiteCommands(options.release);
  const families = await loadFamilies();
  const generator = new SequenceGenerator(table, families, new Dice(options.seed), options.groups);
  const respite = await (await RespiteTarget.start(options.release)).prepare();
  const comparer = new Comparer([reference, respite], table, families, options.events);
  const reported = new Set<string>();
  const unrepeated: string[] = [];
  let compared = 0;
  try {
    for (let round = 0; compared < options.count && reported.size < MAX_REPORTS; round++) {
      const protocol = round % 2 === 0 ? 2 : 3;
      const actions = generator.next();
      const difference = await comparer.compare(actions, protocol);
      compared += actions.slice(0, difference?.actions).flatMap(commandsOf).length;
      if (!difference || reported.has(nameOf(difference))) continue;
      const report = await explain(comparer, actions, protocol, difference);
      if (report) print(report);
      if (report) reported.add(nameOf(difference));
      else unrepeated.push(nameOf(difference));
    }
  } finally {
    await respite.stop();
  }
  print(`Seed ${options.seed}: ${compared} commands compared, differences in ${[...reported].join(', ') || 'none'}.`);
  if (unrepeated.length > 0) print(`${unrepeated.length} did not repeat, in ${[...new Set(unrepeated)].join(', ')}.`);
  return reported.size === 0;
}
